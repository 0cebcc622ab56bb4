-- A model's twin that is never fished: the base of the dynamic unfished biomass (MacCall and others 1985).
local context = require "shoal.internal.base.context"
local model = require "shoal.internal.model"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local of_fishing_and_surveys = { "catch", "mean_f", "fleets", "surveys", "survey_selectivity" }

local function idle(fleet)
  return fleet.fishing_mortality and tables.merge(fleet, { fishing_mortality = 0 }) or fleet
end

---With a TAC of 0 it takes nothing. Its past is replayed without fishing, as far back as its history is complete.
---@param value shoal.Model
---@return shoal.Model
return function(value)
  local family = model.family(value)
  local past = family.unfished_past and family.unfished_past(value)
  if not past then
    local message = "model '%s' has no history to replay without fishing, so its dynamic unfished stock starts "
      .. "from the fished stock of %d"
    context.warn(message, value.name, value.start_year)
  end
  local input = tables.merge(values.private(value).input, past, { surveys = {} })
  input.implement, input.changes = nil, tables.merge(input.changes)
  input.fleets = input.fleets and tables.map(input.fleets, idle)
  for _, key in ipairs(of_fishing_and_surveys) do
    input.changes[key] = nil
  end
  return model.new(family, input)
end
