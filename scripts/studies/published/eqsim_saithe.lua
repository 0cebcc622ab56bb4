-- North Sea saithe: the worked example of ICES's EqSim (the R package msy), on the assessment of 1967-2013.
-- It is the package's example, not ICES advice. Numbers in thousands, weights in kg, biomass in t.
--   shoal run eqsim_saithe.lua -- FOLDER [CURVES]
local shoal = require "shoal"

local folder = assert(arg[1], "give the folder of the data, after --")
local function matrix(name)
  return (shoal.read.matrix(("%s/%s.csv"):format(folder, name)))
end

local numbers, fishing = matrix "numbers", matrix "fishing_mortality"
local pairs_by_year = shoal.read.series(folder .. "/stock_recruit.csv") -- both by the year of spawning
local recruits = {}
for year, count in pairs(pairs_by_year.rec) do
  recruits[year + 3] = count
end

local curves = shoal.recruitment.bootstrap {
  forms = { "ricker", "hockey_stick" },
  spawners = pairs_by_year.ssb,
  recruits = recruits,
  lag = 3,
  clip = 3,
  draws = tonumber(arg[2]) or 1000,
}

local stock = shoal.model.age_structured {
  name = "saithe",
  start_year = 2013,
  ages = "3-10",
  numbers = numbers[2013],
  natural_mortality = matrix "natural_mortality",
  maturity = matrix "maturity",
  weight_start = matrix "stock_weight",
  weight_mid = matrix "catch_weight",
  selectivity = fishing,
  mean_f_ages = "3-6",
  recruitment = curves[1],
  history = { numbers = { [2010] = numbers[2010], [2011] = numbers[2011], [2012] = numbers[2012] } },
  tac = { [2012] = 0 }, -- unused, since each run advises an F from its first year
  agreed_points = { Blim = { spawning_biomass = 106000 } },
}

local points = shoal.stochastic_points {
  model = stock,
  curves = curves,
  f_error = { innovation_sd = 0.24, rho = 0.42 },
  biology_years = "2004-2013",
  selectivity_years = "2004-2013",
  units = { biomass = "t" },
}
points:print()
points:save()

-- The published MSY is that of the 11th target, an F of 0.3077.
local ours = { F05 = points.Fp05, F10 = points.Fp10, F50 = points.Flim, MSY = points.curve[11] }
print("\npoint       F published    catch published      SSB published")
for _, row in ipairs(shoal.read.table(folder .. "/published.csv")) do
  local own, line = ours[row.point], "%-5s %7.4f %9.4f %8.0f %9.0f %8.0f %9.0f"
  if own then
    print(line:format(row.point, own.mean_f, row.f, own.yield, row.median_catch, own.spawning_biomass, row.median_ssb))
  end
end
