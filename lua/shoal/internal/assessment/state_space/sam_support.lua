-- Which of SAM's choices the state-space assessment has, by Shoal's words for them.
local options = require "shoal.internal.data.read.sam.options"
local tables = require "shoal.internal.base.tables"

local support = {}

support.words = {
  corFlag = { [0] = "independent", "equal", "ar1" },
  stockRecruitmentModelCode = { [0] = "random_walk", "ricker", "beverton_holt", "constant" },
  keyBiomassTreat = {
    [0] = "spawning_biomass",
    "catch",
    "exploitable_biomass",
    "total_catch",
    [5] = "stock_biomass",
    [6] = "numbers",
  },
  obsCorStruct = { ID = "independent", AR = "ar1", US = "unstructured" },
  obsLikelihoodFlag = { LN = "lognormal" },
  fixVarToWeight = { [0] = "relative", "variances" },
}

local function refuse_other_fleets(configuration, name)
  for position, row in ipairs(configuration.values[name]) do
    for _, key in ipairs(position > 1 and row or {}) do
      if key then
        configuration:fail(name, position, "has keys for a second fleet of catches, which Shoal does not implement")
      end
    end
  end
end

local function refuse_values(configuration, option)
  local name, words = option.name, support.words[option.name]
  for _, value in ipairs(configuration.values[name] or {}) do
    if value and option.only and not tables.find(option.only, value) then
      configuration:fail(name, 1, "asks for %s, which Shoal does not implement", option.feature)
    elseif value and words and not words[value] then
      local known = tables.map(tables.keys(words), function(code)
        return ("%s (%s)"):format(code, words[code])
      end)
      configuration:fail(name, 1, "is %s, which Shoal does not implement. It has %s", value, table.concat(known, ", "))
    end
  end
end

local function refuse_variation(configuration)
  local values = configuration.values
  for _, share in ipairs(values.fracMixN or {}) do
    if share ~= values.fracMixN[1] then
      configuration:fail("fracMixN", 1, "differs between ages, which Shoal does not implement")
    end
  end
  if (values.stockRecruitmentModelCode or {})[1] == 3 and (values.constRecBreaks or {})[1] then
    configuration:fail("constRecBreaks", 1, "asks for periods of recruitment, which Shoal does not implement")
  end
end

---Stops at the first option that asks for more than the assessment has.
---@param configuration shoal.SamConfiguration checked
function support.check(configuration)
  refuse_other_fleets(configuration, "keyLogFsta")
  for _, option in ipairs(options) do
    refuse_values(configuration, option)
  end
  refuse_variation(configuration)
  for _, key in ipairs(configuration.values.keyLogFpar[1]) do
    if key then
      configuration:fail("keyLogFpar", 1, "has keys for the catch, which Shoal does not implement")
    end
  end
end

local function shown(row, words)
  local is_used = false
  local cells = tables.map(row, function(value)
    is_used = is_used or value
    return tostring(words and words[value] or value or "-")
  end)
  return is_used and table.concat(cells, " ") or nil
end

---A name and its values for each option, or each row of one, that is in use.
---@param configuration shoal.SamConfiguration checked
---@return string[][]
function support.describe(configuration)
  local described = {}
  for _, option in ipairs(options) do
    local given = not option.only and configuration.values[option.name] or {}
    for position, row in ipairs(option.rows and given or { given }) do
      local values = shown(row, support.words[option.name])
      local name = option.rows and ("%s, row %d"):format(option.name, position) or option.name
      described[#described + 1] = values and { name, values }
    end
  end
  return described
end

return support
