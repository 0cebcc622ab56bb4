local shoal = require "shoal"
local support = require "support"

local study = support.project .. "/scripts/studies/halibut/"

local function load_candidate()
  local other_rules = package.loaded.rules
  package.loaded.rules = dofile(study .. "rules.lua")
  local procedures = dofile(study .. "procedures_2024.lua")
  package.loaded.rules = other_rules
  return procedures.candidate
end

-- An index of 1 in 2011-2015, and in 2018-2022 an exponential trend through `level` in 2021.
local function trend(slope, level, missing)
  local past = { [2011] = 1, [2012] = 1, [2013] = 1, [2014] = 1, [2015] = 1 }
  for year = 2018, 2022 do
    past[year] = (level or 1) * math.exp(slope * (year - 2021))
  end
  for _, year in ipairs(missing or {}) do
    past[year] = nil
  end
  return past
end

describe("the 2024 halibut rule", function()
  local candidate = load_candidate()

  -- The TAC for 2024 after one of 10,000 t. The simulated indices of 2023 are huge, and must not be seen.
  local function advice(case)
    local surveys = {}
    for index, name in ipairs { "can_fall_2j3k", "can_fall_3lno", "eu_3m_1400", "eu_3l", "eu_3no" } do
      surveys[index] = { name = name, q = 1, sigma = 0.3, years = "2023+", past = case[name] or case.all }
    end
    local stock = shoal.model.production {
      name = "stock",
      start_year = 2023,
      biomass = 200000,
      growth_rate = 0.2,
      capacity = 500000,
      tac = { [2023] = 10000 },
      surveys = surveys,
    }
    local results = shoal.evaluate { trials = { stock }, procedures = { candidate }, last_year = 2024, replicates = 2 }
    return results:replicate("stock", "CMPts", "tac", 1)[2024]
  end

  local rising, absent = trend(0.05), trend(0, 1, { 2018, 2019, 2020, 2021, 2022 })

  -- By hand from eqs. A1-A9: 9,630 (target + slope) / 2, with the two multipliers given beside each case.
  for _, case in ipairs {
    { "takes lambda up for a rise", 9919.14, all = rising }, -- 1.004450, 1.0556
    { "takes lambda down for a fall", 9416.06, all = trend(-0.03) }, -- 1.004367, 0.9512
    { "takes lambda down for no trend", 9704.73, all = trend(0) }, -- 1.004321, 1.0112
    { "takes lambda down between X and zero", 9675.85, all = trend(-0.003) }, -- 1.004321, 1.0052
    { "cuts below the target", 9547.30, all = trend(0.05, 0.5) }, -- 0.927225, 1.0556
    { "limits a rise to 10% after mu", 11000, all = trend(0.05, 4) }, -- 1.467798, 1.0556
    { "limits a cut to 10% after mu", 9000, all = trend(-0.2) }, -- 1.006385, 0.6112
    { "weighs the levels as in Table 2", 10106.79, all = rising, eu_3l = trend(0.05, 2) }, -- 1.043422, 1.0556
    { "weighs the slopes before it picks lambda", 9813.50, all = rising, can_fall_2j3k = trend(-0.03) }, -- 1.004427, 1.033682
    { "reweighs for a missing survey", 10006.79, all = rising, eu_3l = absent, eu_3no = trend(0.05, 2) }, -- 1.022653, 1.0556
    { "averages the years that have data", 9919.45, all = trend(0.05, 1, { 2021 }) }, -- 1.004514, 1.0556
    {
      "takes a level but no slope from one value",
      10106.48, -- 1.043357, 1.0556
      all = rising,
      eu_3l = trend(0, 2, { 2018, 2019, 2020, 2021 }),
    },
    { "holds the TAC without any survey", 10000, all = absent },
  } do
    it(case[1], function()
      assert.near(case[2], advice(case), 0.01)
    end)
  end
end)
