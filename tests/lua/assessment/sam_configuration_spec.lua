local context = require "shoal.internal.base.context"
local sam_configuration = require "shoal.internal.assessment.state_space.sam_configuration"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

local stock = "tests/fuzz/stocks/lowestoft"
local data = shoal.read.lowestoft(stock)
local named = support.read("tests/fuzz/inputs/sam/seed-named")
local positional = support.read("tests/fuzz/inputs/sam/seed-positional")

local function settings_of(content, other)
  return sam_configuration(support.file("model.cfg", content), values.fields(other or data))
end

local function with(name, rows)
  local changed, count = named:gsub("%$" .. name .. "\n[^$]*", rows and ("$%s\n%s\n"):format(name, rows) or "")
  return count > 0 and changed or ("%s$%s\n%s\n"):format(named, name, rows)
end

local function refuses(content, ...)
  support.fails(function()
    settings_of(content)
  end, ...)
end

it("a file with names gives the settings", function()
  local settings = settings_of(named)
  assert.same({ ages = { keys = { 0, 1, 1 } }, sd = { keys = { 0, 0, 0 } }, correlation = "ar1" }, settings.fishing)
  assert.same({ keys = { 0, 1, 1 } }, settings.process_sd)
  assert.same({ { 2, 3 }, true, "ricker" }, { settings.mean_f_ages, settings.plus_group, settings.recruitment.form })
  assert.same({ { years = 2021, ages = 1, key = 0 }, { years = 2021, ages = 2, key = 0 } }, settings.catch.multipliers)
  assert.equal(0.1, settings_of(with("fracMixN", "0.1")).process_heavy_tails)
  assert.equal(0.01, settings.catch.heavy_tails)
  assert.same({
    catchability = { keys = { 0, 1, 1 } },
    power = { keys = { 0 } },
    sd = { keys = { 1, 1, 1 } },
    correlation = "ar1",
    correlation_steps = { keys = { 0, 0 } },
    plus_group = true,
  }, settings.surveys.Trawl)
  assert.equal("spawning_biomass", settings.surveys.Eggs.index_of)
end)

it("a file without names counts its keys from 1", function()
  local settings = settings_of(positional)
  assert.same({ ages = { keys = { 1, 2, 2 } }, sd = { keys = { 1, 1, 1 } }, correlation = "equal" }, settings.fishing)
  assert.same({ { 2, 3 }, "beverton_holt" }, { settings.mean_f_ages, settings.recruitment.form })
  assert.same({ keys = { 1 } }, settings.surveys.Trawl.power)
  assert.same({ 2, false }, { #settings.catch.multipliers, settings.surveys.Trawl.plus_group })
  assert.equal("spawning_biomass", settings.surveys.Eggs.index_of)
end)

it("the earliest files have no corFlag, and their F is independent", function()
  local expected = settings_of(positional)
  expected.fishing.correlation = "independent"
  assert.same(expected, settings_of((positional:gsub("1\n# Catchability", "#"))))
end)

it("the data take the ages of mean F from either form, whatever other options it has", function()
  for _, content in ipairs { positional, with("someLaterOption", "x") } do
    local read = shoal.read.lowestoft(stock, { files = { settings = support.file("model.cfg", content) } })
    assert.same({ 2, 3 }, values.copy(values.fields(read).mean_f_ages))
  end
end)

it("an option that is not implemented passes at its neutral value, and is refused by name at any other", function()
  for name, rows in pairs {
    stockWeightModel = { "0", "1" },
    mortalityModel = { "0", "2" },
    logNMeanAssumption = { "0 0", "0 1" },
    initState = { "0", "1" },
    recruitmentAutocorrelation = { "0", "1" },
    seasonTimes = { "0 1", "0 0.5 1" },
    keyLogFmu = { "-1 -1 -1", "0 0 0" },
    keyXtraSd = { "", "1 2020 1 0" },
    keyVarLogP = { "", "0 1" },
    fracMixN = { "0 0 0", "0.1 0 0" },
    corFlag = { "2", "3" },
    stockRecruitmentModelCode = { "1", "61" },
    keyBiomassTreat = { "-1 -1 0", "-1 -1 4" },
    obsLikelihoodFlag = { "LN LN LN", "LN ALN LN" },
    keyLogFsta = { "0 1 1", "0 1 1\n2 3 3" },
  } do
    assert.same(settings_of(named), settings_of(with(name, rows[1])), name)
    refuses(with(name, rows[2]), "model.cfg, row ", name, "does not implement")
  end
end)

it("recruitment may be constant, but not by periods", function()
  local constant = with("stockRecruitmentModelCode", "3")
  assert.equal("constant", settings_of(constant .. "$constRecBreaks\n").recruitment.form)
  refuses(constant .. "$constRecBreaks\n2020\n", "constRecBreaks asks for periods")
end)

it("a malformed file is refused with its row", function()
  refuses(with("keyVarObs", "0 0 0\n1 1\n2 -1 -1"), "row 30: keyVarObs has 2 values, but ages 1-3 need 3")
  refuses(with("keyVarLogN", "0 x 1"), "row 27, column 2: expected a key of keyVarLogN")
  refuses(with("keyVarLogN", "0 -1 1"), "row 27: keyVarLogN has no key at age 2")
  refuses(with("keyQpow", "-1 -1 -1"), "row 18: keyQpow has 1 rows, but keyVarObs has 3")
  refuses(with("obsCorStruct", "ID AX ID"), "row 33, column 2", "'AX'")
  refuses(with("fbarRange", "2 4"), "fbarRange must rise within ages 1-3")
  refuses(with("noScaledYears", "2"), "keyScaledYears covers 1 years, but noScaledYears is 2")
  refuses(with("corFlags", "1"), "$corFlags is not an option", "did you mean $corFlag?")
  refuses(named .. "$corFlag\n1\n", "$corFlag is given twice")
  refuses(with("keyVarF", nil), "has no $keyVarF")
  refuses(positional:match("^(.*)# Mean F"), "before the values of fbarRange")
  refuses(positional .. "1 2 3\n", "follow fbarRange")
  refuses("", "before the values of minAge")
end)

it("a file that does not fit the data is refused with its row", function()
  refuses(
    with("keyLogFpar", "-1 -1 -1\n0 1 -1\n2 -1 -1"),
    "row 16: keyLogFpar has no key at age 3, which 'Trawl' needs"
  )
  refuses(with("keyCorObs", "NA NA\n0 NA\n-1 -1"), "row 36: keyCorObs has no key at age 2")
  refuses(with("keyScaledYears", "1990"), "has 1990, but the catches start in 2020")
  support.fails(function()
    settings_of(named, shoal.read.lowestoft(stock, { ages = "1-2" }))
  end, "row 5: maxAge makes the ages 1-3, but the data have 1-2")
  support.fails(function()
    settings_of(named, shoal.read.lowestoft(stock, { surveys = { "Eggs" } }))
  end, "row 28: keyVarObs has rows for 3 fleets, but the data have 2: the catch, Eggs")
end)

it("shoal inspect shows the options in use", function()
  local ran = support.shoal { "inspect", support.file("model.cfg", positional) }
  support.contains(ran.stdout, "ages 1-3 and 3 fleets", "beverton_holt", "keyQpow, row 2")
end)
