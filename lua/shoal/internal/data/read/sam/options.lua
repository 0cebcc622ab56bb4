-- The options of SAM's configuration (stockassessment 0.5 to 0.12), and the values that each may hold.
local tables = require "shoal.internal.base.tables"

---@class shoal.SamOption
---@field name string
---@field holds "integers"|"numbers"|"keys"|"words"|"anything" in keys, NA and a negative number mean unused
---@field rows? "fleets"|"any" it is a matrix with a column for each age
---@field count? integer|"ages"|"fleets" how many values a vector has
---@field or_one? boolean one value may stand for all
---@field min? number
---@field max? number
---@field words? string[]
---@field required? boolean
---@field only? number[] its neutral values, if Shoal has no other. Empty when the option must be empty or unused
---@field feature? string what any other value asks for

local function age(name, count, required)
  return { name = name, holds = "integers", count = count, min = 0, max = 200, required = required }
end

local function by_fleet(name, required)
  return { name = name, holds = "keys", rows = "fleets", required = required }
end

local function share(name, count)
  return { name = name, holds = "numbers", count = count, or_one = true, min = 0, max = 1 }
end

local function neutral(name, feature, ...)
  return { name = name, holds = ... and "numbers" or "keys", only = { ... }, feature = feature }
end

-- These take effect only through another option, which is refused unless it is neutral.
local dormant = tables.map({
  "hockeyStickCurve",
  "keyStockWeightMean",
  "keyStockWeightObsVar",
  "keyCatchWeightMean",
  "keyCatchWeightObsVar",
  "keyMatureMean",
  "keyMortalityMean",
  "keyMortalityObsVar",
  "seasonFirstYear",
  "seasonFixedEffect",
  "simFlag",
  "resFlag",
}, function(name)
  return { name = name, holds = "anything" }
end)

---@type shoal.SamOption[]
return tables.join({
  age("minAge", 1, true),
  age("maxAge", 1, true),
  { name = "maxAgePlusGroup", holds = "integers", count = "fleets", or_one = true, min = 0, max = 1 },
  { name = "keyLogFsta", holds = "keys", rows = "any", required = true },
  { name = "corFlag", holds = "integers", min = 0, max = 9 },
  by_fleet("keyLogFpar", true),
  by_fleet("keyQpow"),
  { name = "keyVarF", holds = "keys", rows = "any", required = true },
  { name = "keyVarLogN", holds = "keys", count = "ages", required = true },
  by_fleet("keyVarObs", true),
  { name = "obsCorStruct", holds = "words", count = "fleets", words = { "ID", "AR", "US", "NA" } },
  by_fleet("keyCorObs"),
  { name = "stockRecruitmentModelCode", holds = "integers", count = 1, min = -1, max = 999 },
  { name = "noScaledYears", holds = "integers", count = 1, min = 0, max = 1000 },
  { name = "keyScaledYears", holds = "integers", min = 0, max = 9999 },
  { name = "keyParScaledYA", holds = "keys", rows = "any" },
  age("fbarRange", 2),
  { name = "keyBiomassTreat", holds = "keys", count = "fleets" },
  { name = "obsLikelihoodFlag", holds = "words", count = "fleets", words = { "LN", "ALN" } },
  { name = "fixVarToWeight", holds = "integers", count = "fleets", or_one = true, min = 0, max = 1 },
  share("fracMixF", 1),
  share("fracMixN", "ages"),
  share("fracMixObs", "fleets"),
  { name = "constRecBreaks", holds = "numbers" },
  by_fleet("predVarObsLink"),
  neutral("keyVarLogP", "indices of the stock's components"),
  neutral("keyLogFmu", "F that returns to a mean"),
  neutral("keyLogFrho", "F that returns to a mean"),
  neutral("keyLogFseason", "seasons"),
  neutral("keyXtraSd", "extra variance for chosen observations"),
  neutral("stockWeightModel", "a model of the stock weights", 0),
  neutral("catchWeightModel", "a model of the catch weights", 0),
  neutral("matureModel", "a model of maturity", 0),
  neutral("mortalityModel", "a model of natural mortality", 0),
  neutral("logNMeanAssumption", "survival as a mean or a mode", 0),
  neutral("initState", "parameters for the first year's states", 0),
  neutral("recruitmentAutocorrelation", "autocorrelated recruitment", 0),
  neutral("seasonTimes", "seasons", 0, 1),
  neutral("isFishingSeason", "seasons", 1),
}, dormant)
