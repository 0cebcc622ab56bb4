-- Gulf of Maine haddock: examples 2 and 3 of the AGEPRO Reference Manual (version 4.2), beside its printed results.
--   shoal run scripts/studies/published/agepro_haddock.lua -- FOLDER
local shoal = require "shoal"
local stat, read, folder = shoal.statistic, shoal.read.table, assert(arg[1], "give the folder of the data") .. "/"

-- Each value at age has a mean-one lognormal error, drawn once for each replicate and drawn again above its bound.
local at_age, recruits, fields, changes = read(folder .. "at_age.csv"), {}, {}, {}
for name, max in pairs { natural_mortality = 0.6, weight_start = 10, weight_mid = 10, maturity = 1, selectivity = 1 } do
  local noise = { noise = {}, bias_correct = true, every = "replicate", max = max, redraw = true }
  fields[name], changes[name] = {}, noise
  for age, row in ipairs(at_age) do
    fields[name][age], noise.noise[age] = row[name], math.sqrt(math.log(1 + row[name .. "_cv"] ^ 2))
  end
end
for index, row in ipairs((read(folder .. "recruits.csv"))) do
  recruits[index] = row.recruits
end
local gauge = { name = "gauge", fishing_mortality = 1e-9, selectivity = 1 } -- its catch / F is the year's mean biomass
fields.fleets, fields.selectivity = { { name = "all", share = 1, selectivity = fields.selectivity }, gauge }, nil
changes.fleets, changes.selectivity = { all = { selectivity = { changes.selectivity, { peak = 1 } } } }, nil
fields.start_year, fields.ages, fields.numbers, fields.tac, fields.changes = 2014, "1-9", 1, { [2014] = 500 }, changes
fields.before_spawning, fields.mean_f_ages = { fishing = 0.25, natural = 0.25 }, 8 -- the fully selected age
fields.recruitment = shoal.recruitment.resampled { recruits = recruits, interpolate = true }
local function member(row)
  return { numbers = { row["1"], row["2"], row["3"], row["4"], row["5"], row["6"], row["7"], row["8"], row["9"] } }
end
local draws = read(folder .. "numbers_2014.csv")
local stock = shoal.model.ensemble { model = shoal.model.age_structured(fields), draws = draws, member = member }
-- Recruits ignore the spawners, so making every fish a spawner on 1 January gives that day's biomass.
local january = stock:with { name = "january", before_spawning = false, changes = { maturity = { set = 1 } } }

local rebuild = shoal.procedures.constant_f:with { name = "rebuild", parameters = { f = 0.0445 } }
local pstar = rebuild:with { name = "pstar", parameters = { f = 0.2 }, tac = { [2018] = 2496.6 } }
local design = { trials = { stock, january }, procedures = { pstar, rebuild }, last_year = 2020, replicates = 100000 }
local kt = stat.value { name = "kt", of = "spawning_biomass", year = 2014, scale = 0.001 }
local series =
  { ssb = kt, jan1_biomass = kt, catch = kt:with { of = "catch" }, f = kt:with { of = "mean_f", scale = 1 } }
series.mean_biomass, design.statistics = kt:with { of = "catch", fleet = "gauge", scale = 1e6 }, {}
local rows = {}
for _, row in ipairs((read(folder .. "published.csv"))) do
  for _, percent in ipairs(series[row.series] and row.sd > 0 and { 5, 10, 25, 50, 75, 90, 95 } or {}) do
    local name = ("%s %s %d p%d"):format(row.example, row.series, row.year, percent)
    table.insert(design.statistics, series[row.series]:with { name = name, year = row.year, estimate = percent / 100 })
    table.insert(rows, { row.series == "jan1_biomass" and "january" or "base", row.example, name, row["p" .. percent] })
  end
end
local function compare(label, ours, published)
  print(("%-32s %10.4f %10.4f %+7.2f%%"):format(label, ours, published, 100 * (ours / published - 1)))
end
local results = shoal.evaluate(design)
print(("%-32s %10s %10s %8s"):format("Percentiles are in 1,000 t", "Shoal", "AGEPRO", "apart"))
for _, row in ipairs(rows) do
  compare(row[3], results:statistic(row[1], row[2], row[3]).estimate, row[4])
end

-- F passes 0.35 just when the catch is above what 0.35 takes, so each P* catch is a quantile of that catch.
local limit = stock:with { changes = { mean_f = { set = 0.35, years = 2018 } } }
local steady = rebuild:with { parameters = { f = 0.2 } }
design.trials, design.procedures = { limit }, { steady }
design.statistics = { stat.value { name = "catch", of = "catch", year = 2018 } }
local catches = shoal.evaluate(design):values("base", "rebuild", "catch")
design.trials, design.statistics = { stock }, { kt:with { year = 2020, above = 11 } }
local tuning = { parameter = "f", between = { 0, 0.1 }, tolerance = 5e-5, statistic = "kt", target = 0.75 }
for _, row in ipairs((read(folder .. "published_targets.csv"))) do
  local percent = row.quantity:match("_p(%d+)")
  local ours = percent and shoal.stats.distribution({ values = catches, estimate = percent / 100 }).estimate
  compare(row.quantity, ours or shoal.tune(design, tuning).parameters.f, row.value)
end
