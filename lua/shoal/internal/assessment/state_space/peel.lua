-- A state-space fit without its last years: its settings, and where its search starts.
local inputs = require "shoal.internal.assessment.inputs"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"

local peel = {}

local function multipliers(list, last_year)
  return tables.filter(list, function(entry)
    return ranges.expand(entry.years, 9999)[1] <= last_year
  end)
end

-- Weights of later years alone would be refused as unused.
local function without_late_weights(given, by_year)
  local used = tables.filter(tables.keys(given.weights or {}), function(year)
    return by_year[year]
  end)
  return tables.merge(given, given.weights and not used[1] and { weights = false } or nil)
end

---@param settings table with any SAM configuration applied, since its rows would not match fewer surveys
---@param last_year integer
---@return table changes
function peel.changes(settings, last_year)
  local data, dropped = inputs.peeled(settings.data, last_year)
  local changes, left = tables.merge(settings, { sam_configuration = false, data = data }), inputs.of(data)
  changes.catch = without_late_weights(settings.catch, left.catch_numbers)
  changes.catch.multipliers = multipliers(settings.catch.multipliers or {}, last_year)
  changes.surveys = tables.merge(settings.surveys, dropped)
  for _, survey in ipairs(left.surveys) do
    local given = settings.surveys[survey.name]
    changes.surveys[survey.name] = given and without_late_weights(given, tables.merge(survey.index, survey.numbers))
  end
  return changes
end

---Starts each parameter and state from another fit's estimate, where it has one within the bounds.
---@param parameters table as shoal.fit takes them
---@param best table by name and key
function peel.start_from(parameters, best)
  for name, parameter in pairs(parameters) do
    local function start(own, estimate, key)
      local function bound(side)
        return type(parameter[side]) == "table" and parameter[side][key] or parameter[side]
      end
      local is_inside = estimate
        and estimate > (bound("lower") or -math.huge)
        and estimate < (bound("upper") or math.huge)
      return is_inside and estimate or own
    end
    if type(parameter.start) == "table" then
      for key, own in pairs(parameter.start) do
        parameter.start[key] = start(own, best[name] and best[name][key], key)
      end
    else
      parameter.start = start(parameter.start, best[name])
    end
  end
end

return peel
