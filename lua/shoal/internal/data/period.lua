-- The `years` option: the span of years to which data are cut before they are checked.
local at_age = require "shoal.internal.data.at_age"
local errors = require "shoal.internal.base.errors"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local period = {}

local survey_series = tables.join(types.index_names, { "numbers" })

---@type shoal.Field
period.field = {
  "years",
  types.range,
  meaning = 'The years to keep, as in "1990-2020" or "1990+". Values in other years are not checked. By default, all.',
}

---@class shoal.Period
---@field first number
---@field last number

---@param range? shoal.Range
---@return shoal.Period
function period.of(range)
  if not range then
    return { first = -math.huge, last = math.huge }
  end
  local years = ranges.expand(range)
  if years[#years] - years[1] + 1 ~= #years then
    errors.raise('`years` must be consecutive, as in "%d-%d", not %s', years[1], years[#years], ranges.describe(years))
  end
  return { first = years[1], last = ranges.is_open(range) and math.huge or years[#years] }
end

---@param span shoal.Period
---@param year integer
---@return boolean
function period.holds(span, year)
  return year >= span.first and year <= span.last
end

---Those of a file's years that `range` keeps. Stops if there is none.
---@param range? shoal.Range
---@param years integer[]
---@param path string
---@return integer[]
function period.select(range, years, path)
  local span = period.of(range)
  local kept = tables.filter(years, function(year)
    return period.holds(span, year)
  end)
  if years[1] and not kept[1] then
    errors.raise("%s covers %s, so `years` leaves nothing of it", path, ranges.describe(years))
  end
  return kept
end

---A table by year, cut. What is no such table is left for the checks to refuse.
---@param span shoal.Period
---@param by_year any
---@return any
function period.cut(span, by_year)
  if type(by_year) ~= "table" or values.kind_of(by_year) then
    return by_year
  end
  local kept = {}
  for year, value in pairs(by_year) do
    if type(year) ~= "number" or period.holds(span, year) then
      kept[year] = value
    end
  end
  return kept
end

---As `cut`, for a quantity whose values last until the next listed year.
---@param span shoal.Period
---@param given any
---@return any
function period.cut_lasting(span, given)
  given = values.copy(given)
  if not at_age.is_by_year(given) then
    return given
  end
  local first = -math.huge
  for year in pairs(given) do
    first = type(year) == "number" and year <= span.first and math.max(first, year) or first
  end
  local kept = period.cut({ first = first, last = span.last }, given)
  return next(kept) and kept or given
end

---The surveys, cut, without those that lie wholly outside the span.
---@param span shoal.Period
---@param surveys table[]
---@return table[]
function period.cut_surveys(span, surveys)
  local function has_values(survey)
    return tables.filter(survey_series, function(name)
      return type(survey[name]) == "table" and next(survey[name])
    end)[1]
  end
  local kept = {}
  for _, survey in ipairs(surveys) do
    local cut = survey
    if type(survey) == "table" and has_values(survey) then
      cut = tables.merge(survey)
      for _, name in ipairs(survey_series) do
        cut[name] = period.cut(span, survey[name])
      end
      cut.weight = period.cut_lasting(span, survey.weight)
      cut = has_values(cut) and cut or nil
    end
    kept[#kept + 1] = cut
  end
  return kept
end

return period
