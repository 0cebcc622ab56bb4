-- Turns SAM's model.cfg into the settings of the state-space assessment. Its fleets are the catch, then the surveys.
local observations = require "shoal.internal.data.observations"
local ranges = require "shoal.internal.base.ranges"
local sam = require "shoal.internal.data.read.sam"
local support = require "shoal.internal.assessment.state_space.sam_support"
local tables = require "shoal.internal.base.tables"

local unshared = 10000 -- above any key in a file

local function check_dimensions(configuration, data)
  local ages, own = ranges.describe(configuration.ages), ranges.describe(data.ages)
  if ages ~= own then
    local is_within = configuration.ages[1] >= data.ages[1] and configuration.values.maxAge[1] <= data.ages[#data.ages]
    local advice = is_within and ('. Read the data with ages = "%s"'):format(ages) or ""
    local name = configuration.ages[1] ~= data.ages[1] and "minAge" or "maxAge"
    configuration:fail(name, 1, "makes the ages %s, but the data have %s%s", ages, own, advice)
  elseif configuration.fleets ~= #data.surveys + 1 then
    local names = table.concat(tables.join({ "the catch" }, tables.pluck(data.surveys, "name")), ", ")
    local message = "has rows for %d fleets, but the data have %d: %s"
    configuration:fail("keyVarObs", nil, message, configuration.fleets, #data.surveys + 1, names)
  end
end

-- One fleet's value of an option, in Shoal's word for it if there is one.
local function choice(configuration, name, fleet)
  local given = configuration.values[name] or {}
  local value = given[#given == 1 and 1 or fleet]
  return support.words[name] and support.words[name][value] or value
end

local function heavy_tails(configuration, name, fleet)
  local share = choice(configuration, name, fleet) or 0
  return share > 0 and share or nil
end

-- A row's keys at these ages, or nil if it has none.
local function groups(configuration, row, ages)
  local keys = {}
  for _, age in ipairs(row and ages or {}) do
    keys[age] = row[age - configuration.ages[1] + 1] or nil
  end
  return next(keys) and { keys = keys } or nil
end

local function optional(configuration, name, fleet)
  return groups(configuration, (configuration.values[name] or {})[fleet.position], fleet.ages)
end

local function complete(configuration, name, fleet, ages)
  local found = groups(configuration, (configuration.values[name] or {})[fleet.position], ages or fleet.ages)
  for _, age in ipairs(ages or fleet.ages) do
    if not (found and found.keys[age]) then
      configuration:fail(name, fleet.position, "has no key at age %d, which %s needs", age, fleet.label)
    end
  end
  return found
end

local function observation_settings(configuration, fleet)
  local settings = {
    sd = complete(configuration, "keyVarObs", fleet),
    variance_link = optional(configuration, "predVarObsLink", fleet),
    correlation = fleet.ages[2] and choice(configuration, "obsCorStruct", fleet.position) or "independent",
    weights_are = choice(configuration, "fixVarToWeight", fleet.position),
    heavy_tails = heavy_tails(configuration, "fracMixObs", fleet.position),
  }
  if settings.correlation == "ar1" then
    local steps = tables.sequence(fleet.ages[1], fleet.ages[#fleet.ages] - 1)
    settings.correlation_steps = complete(configuration, "keyCorObs", fleet, steps)
  end
  return settings
end

-- SAM takes a zero for a missing value.
local function observed_ages(by_year)
  return tables.filter(observations.ages(by_year), function(age)
    for _, row in pairs(by_year) do
      if (row[age] or 0) > 0 then
        return true
      end
    end
    return false
  end)
end

local function survey_settings(configuration, survey, position)
  local is_index, first_age = not next(survey.numbers), configuration.ages[1]
  local ages = is_index and { first_age } or observed_ages(survey.numbers)
  local fleet = { position = position, ages = ages, label = ("'%s'"):format(survey.name) }
  if is_index and configuration.is_positional then -- there it has parameters of its own, and no keys
    local own = { keys = { [first_age] = unshared + position } }
    return { index_of = "spawning_biomass", catchability = own, sd = own }
  end
  local index_of = is_index and (choice(configuration, "keyBiomassTreat", position) or "spawning_biomass") or nil
  local plus_groups = configuration.values.maxAgePlusGroup or {}
  return tables.merge(observation_settings(configuration, fleet), {
    catchability = index_of ~= "total_catch" and complete(configuration, "keyLogFpar", fleet) or nil,
    power = optional(configuration, "keyQpow", fleet),
    plus_group = plus_groups[position] == 1,
    index_of = index_of,
  })
end

local function fishing_settings(configuration)
  local fleet = { position = 1, ages = configuration.ages, label = "F" }
  local states = optional(configuration, "keyLogFsta", fleet) or configuration:fail("keyLogFsta", 1, "has no keys")
  return {
    ages = states,
    sd = complete(configuration, "keyVarF", fleet, tables.keys(states.keys)),
    correlation = choice(configuration, "corFlag", 1) or configuration.is_positional and "independent" or nil,
    heavy_tails = heavy_tails(configuration, "fracMixF", 1),
  }
end

local function multipliers(configuration, data)
  local values, found = configuration.values, {}
  for position = 1, choice(configuration, "noScaledYears", 1) or 0 do
    local year = values.keyScaledYears[position]
    if year < data.first_year then
      configuration:fail("keyScaledYears", 1, "has %d, but the catches start in %d", year, data.first_year)
    elseif tables.find(values.keyScaledYears, year) < position then
      configuration:fail("keyScaledYears", 1, "has %d twice", year)
    end
    for column, key in ipairs(values.keyParScaledYA[position]) do
      found[#found + 1] = key and { years = year, ages = configuration.ages[column], key = key } or nil
    end
  end
  return found[1] and found or nil
end

local function catch_settings(configuration, data, fished)
  local ages = tables.filter(observed_ages(data.catch_numbers), function(age)
    return fished[age] ~= nil
  end)
  local settings = observation_settings(configuration, { position = 1, ages = ages, label = "the catch" })
  return tables.merge(settings, { multipliers = multipliers(configuration, data), plus_group = false })
end

local function process_groups(configuration)
  local row = configuration.values.keyVarLogN
  local unused = tables.find(row, false)
  if unused then
    configuration:fail("keyVarLogN", 1, "has no key at age %d", configuration.ages[unused])
  end
  return groups(configuration, row, configuration.ages)
end

---@param path string
---@param data table the fields of stock data
---@return table settings of shoal.assessment.state_space
return function(path, data)
  local configuration = sam.open(path):check()
  support.check(configuration)
  check_dimensions(configuration, data)
  local fishing, surveys, range = fishing_settings(configuration), {}, configuration.values.fbarRange
  for position, survey in ipairs(data.surveys) do
    surveys[survey.name] = survey_settings(configuration, survey, position + 1)
  end
  return {
    mean_f_ages = range and tables.sequence(range[1], range[2]),
    plus_group = choice(configuration, "maxAgePlusGroup", 1) ~= 0,
    fishing = fishing,
    process_sd = process_groups(configuration),
    process_heavy_tails = heavy_tails(configuration, "fracMixN", 1),
    unseen_cohorts = "free",
    recruitment = { form = choice(configuration, "stockRecruitmentModelCode", 1) },
    catch = catch_settings(configuration, data, fishing.ages.keys),
    surveys = surveys,
  }
end
