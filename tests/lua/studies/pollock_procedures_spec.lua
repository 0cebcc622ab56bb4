local shoal = require "shoal"
local support = require "support"

local study = support.project .. "/scripts/studies/pollock/"
local procedures = dofile(study .. "procedures.lua")

-- The TACs after `last` in `year`, from a survey of known values.
local function tacs(name, year, last, past)
  local model = shoal.model.production {
    start_year = year,
    biomass = 1e6,
    growth_rate = 0.2,
    capacity = 2e6,
    tac = { [year] = last },
    surveys = { { name = "summer", q = 1, sigma = 0.5, past = past } },
  }
  local settings = { trials = { model }, procedures = { procedures[name] }, last_year = year + 5, replicates = 2 }
  return shoal.evaluate(settings):replicate(model.name, name, "tac", 1)
end

-- A survey of 100 in 1984-1994, and then these values.
local function survey(values)
  for year = 1984, 1994 do
    values[year] = 100
  end
  return values
end

-- The next TAC at this J. The three values differ, so that only their geometric mean gives J.
local function next_tac(name, last, level)
  return tacs(name, 2020, last, survey { [2017] = 1, [2018] = 25 * level, [2019] = 100 * level, [2020] = 400 * level })[2021]
end

describe("the pollock procedures", function()
  for _, case in ipairs {
    { "are linear above J0", "CMPint+", 7000, 0.5, 6880 }, -- 6000 + 8000 * 0.11
    { "give a at J0", "CMPint+", 6000, 0.39, 6000 },
    { "take the penalty below J0", "CMPint+", 3500, 0.29, 3200 }, -- 6000 - 800 - 200000 * 0.01
    { "have CMPD's slope", "CMPD", 7000, 0.58, 6900 },
    { "have CMPD's penalty", "CMPD", 4500, 0.38, 4200 }, -- 6000 - 900 - 90000 * 0.01
    { "have CMPH's J0", "CMPH", 6000, 0.5, 6640 },
    { "have CMPH+'s J0", "CMPH+", 6000, 0.5, 6480 },
    { "have CMPint's J0", "CMPint", 6000, 0.5, 7120 },
    { "have CMPR's J0", "CMPR", 7000, 0.5, 7600 },
    { "have CMPR+'s J0", "CMPR+", 7000, 0.5, 7600 },
    { "rise by 20% at most", "CMPint+", 3000, 1, 3600 },
    { "rise by 500 t when that is more", "CMPint+", 1000, 1, 1500 },
    { "reopen with 500 t", "CMPint+", 0, 1, 500 },
    { "stop at the cap", "CMPint+", 19000, 3, 20000 },
    { "keep the cap even when it is a deep cut", "CMPint+", 30000, 3, 20000 },
    { "cut by 20% at most above Qmin", "CMPint+", 6000, 0.21, 4800 },
    { "cut by 30% halfway down the slide", "CMPint+", 6000, 0.15, 4200 },
    { "cut by 39.8% near its foot", "CMPint+", 6000, 0.101, 3612 },
    { "close the fishery below it", "CMPint+", 6000, 0.099, 0 },
  } do
    local behaviour, name, last, level, expected = table.unpack(case)
    it(behaviour, function()
      assert.near(expected, next_tac(name, last, level), 1e-6)
    end)
  end

  it("replace the surveys of 2009 and 2010", function()
    -- With 2011's value chosen so that J is 0.5, the product of the three is 50^3.
    for name, case in pairs {
      CMPD = { 5.39, 6180 },
      CMPH = { 5.39, 6640 },
      ["CMPH+"] = { 15, 6480 },
      CMPint = { 5.39, 7120 },
      ["CMPint+"] = { 11, 6880 },
      CMPR = { 5.39, 7600 },
      ["CMPR+"] = { 15, 7600 },
    } do
      local past = survey { [2009] = 47.04, [2010] = 5.39, [2011] = 50 ^ 3 / (15 * case[1]) }
      assert.near(case[2], tacs(name, 2011, 7000, past)[2012], 1e-6, name)
    end
  end)

  it("give Table 6's runs of the 20% limits from 6000 t", function()
    local function run(name, future)
      local past = shoal.read.series(study .. "data/survey.csv").summer_kg_per_tow
      table.move(future, 1, 5, 2011, past)
      local tac, rounded = tacs(name, 2011, 6000, past), {}
      for year = 2012, 2016 do
        table.insert(rounded, math.floor(tac[year] + 0.5))
      end
      return rounded
    end
    assert.same({ 4800, 3840, 3072, 3686, 4424 }, run("CMPD", { 10, 10, 10, 200, 200 }))
    assert.same({ 4800, 3840, 4608, 5530, 6636 }, run("CMPD", { 10, 10, 200, 200, 200 }))
    assert.equal(7200, run("CMPR+", { 100, 100, 100, 100, 100 })[1])
  end)
end)
