-- The harvest-rate rules and statistics of Fischer et al. (2023), printed beside their published values.
local shoal = require "shoal"
local stat = shoal.statistic

local ssb, recruits = "spawning_biomass", "recruitment"
local series = { ssb = ssb, catch = "catch", fbar = "fishing_mortality" }
series.B0, series.R0, series.BMSY, series.RMSY, series.MSY = ssb, recruits, ssb, recruits, "catch"

local function procedure(row, stock)
  return shoal.procedures.ices_chr:with {
    name = row.procedure,
    lag = 1 + row.index_lag,
    every = row.interval,
    parameters = {
      rate = stock.harvest_rate,
      trigger = row.trigger_multiplier * stock.lowest_index,
      multiplier = row.multiplier,
      up = row.upper - 1,
      down = 1 - row.lower,
    },
    indicators = { latest = shoal.indicator.level { years = row.index_years } },
  }
end

-- Each row has a procedure, years, the statistic's name in the paper, and its published value.
local function compare(model, procedures, last_year, rows, limit)
  local statistics, listed = {}, {}
  for _, row in ipairs(rows) do
    local _, years, column = table.unpack(row)
    local name = column .. " " .. years
    if not listed[name] then
      listed[name] = series[column] and stat.pooled { name = name, of = series[column], years = years }
        or stat[column] { name = name, of = ssb, years = years, below = limit }
      table.insert(statistics, listed[name])
    end
  end
  local design = { trials = { model }, procedures = procedures, statistics = statistics }
  design.last_year, design.replicates = last_year, 10000
  local results = shoal.evaluate(design)
  for _, row in ipairs(rows) do
    local rule, years, column, published = table.unpack(row)
    local ours = results:statistic(model.name, rule, column .. " " .. years).estimate
    local difference = series[column] and ("%+.1f%%"):format(100 * (ours / published - 1))
      or ("%+.4f"):format(ours - published)
    print(("%-11s %-10s %-13s %11.6g %11.6g %11s"):format(rule, years, column, ours, published, difference))
  end
end

return function(folder, model, stock)
  local points = shoal.read.table(folder .. "/published_reference_points.csv")[1]
  local rules, rows = {}, {}
  for index, row in ipairs(shoal.read.table(folder .. "/procedures.csv")) do
    rules[index] = procedure(row, stock)
  end
  for _, row in ipairs(shoal.read.table(folder .. "/published.csv")) do
    for _, column in ipairs { "ssb", "catch", "fbar", "mean_risk", "highest_risk" } do
      table.insert(rows, { row.procedure, row.years, column, row[column] })
    end
  end
  print("procedure   years      statistic           Shoal   published  difference")
  compare(model, rules, 2040, rows, points.Blim)

  -- The paper's reference points are medians over the last ten of 100 years at a constant F.
  local unfished = shoal.procedures.constant_f:with { name = "unfished", parameters = { f = 0 } }
  local at_fmsy = unfished:with { name = "Fmsy", parameters = { f = points.FMSY } }
  local long_run = {}
  for index, point in ipairs { "B0", "R0", "BMSY", "RMSY", "MSY" } do
    long_run[index] = { point:find("MSY") and "Fmsy" or "unfished", "2111-2120", point, points[point] }
  end
  compare(model, { unfished, at_fmsy }, 2120, long_run)
end
