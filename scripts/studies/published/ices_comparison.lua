-- The harvest-rate rules and statistics of Fischer et al. (2023), printed beside their published values.
local shoal = require "shoal"
local stat = shoal.statistic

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

local series = { ssb = "spawning_biomass", catch = "catch", fbar = "fishing_mortality" }
local columns = { "ssb", "catch", "fbar", "mean_risk", "highest_risk" }

local function statistics(limit)
  local list = {}
  for _, years in ipairs { "2021-2025", "2026-2030", "2031-2040" } do
    for _, column in ipairs(columns) do
      local name = column .. " " .. years
      list[#list + 1] = series[column] and stat.pooled { name = name, of = series[column], years = years }
        or stat[column] { name = name, of = series.ssb, years = years, below = limit }
    end
  end
  return list
end

local function print_row(name, years, column, ours, published)
  local difference = column:find("risk") and ("%+.4f"):format(ours - published)
    or ("%+.1f%%"):format(100 * (ours / published - 1))
  print(("%-11s %-10s %-13s %11.6g %11.6g %11s"):format(name, years, column, ours, published, difference))
end

local function compare_rules(folder, model, stock, points)
  local procedures = {}
  for index, row in ipairs(shoal.read.table(folder .. "/procedures.csv")) do
    procedures[index] = procedure(row, stock)
  end
  local results = shoal.evaluate {
    trials = { model },
    procedures = procedures,
    statistics = statistics(points.Blim),
    last_year = 2040,
    replicates = 10000,
  }
  for _, row in ipairs(shoal.read.table(folder .. "/published.csv")) do
    for _, column in ipairs(columns) do
      local ours = results:statistic(model.name, row.procedure, column .. " " .. row.years).estimate
      print_row(row.procedure, row.years, column, ours, row[column])
    end
  end
end

-- The paper's reference points are medians over the last ten of 100 years at a constant F.
local function compare_long_run(model, points)
  local years, list = "2111-2120", {}
  for index, of in ipairs { "spawning_biomass", "recruitment", "catch" } do
    list[index] = stat.pooled { name = of, of = of, years = years }
  end
  local procedures = {
    shoal.procedures.constant_f:with { name = "unfished", parameters = { f = 0 } },
    shoal.procedures.constant_f:with { name = "Fmsy", parameters = { f = points.FMSY } },
  }
  local results = shoal.evaluate {
    trials = { model },
    procedures = procedures,
    statistics = list,
    last_year = 2120,
    replicates = 10000,
  }
  for _, row in ipairs {
    { "B0", "unfished", "spawning_biomass" },
    { "R0", "unfished", "recruitment" },
    { "BMSY", "Fmsy", "spawning_biomass" },
    { "RMSY", "Fmsy", "recruitment" },
    { "MSY", "Fmsy", "catch" },
  } do
    local point, name, of = table.unpack(row)
    print_row(name, years, point, results:statistic(model.name, name, of).estimate, points[point])
  end
end

return function(folder, model, stock)
  local points = shoal.read.table(folder .. "/published_reference_points.csv")[1]
  print(
    ("%-11s %-10s %-13s %11s %11s %11s"):format("procedure", "years", "statistic", "Shoal", "published", "difference")
  )
  compare_rules(folder, model, stock, points)
  compare_long_run(model, points)
end
