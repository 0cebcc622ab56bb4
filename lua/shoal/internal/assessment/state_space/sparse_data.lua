-- What lets a state-space fit go ahead where the data say nothing: of a survey's q, or of a cohort.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local sparse_data = {}

local function has_positive(row)
  for _, value in pairs(row or {}) do
    if value > 0 then
      return true
    end
  end
  return false
end

local function informative_years(data, survey)
  local first = tables.filter(tables.keys(data.catch_numbers), function(year)
    return year >= data.first_year and has_positive(data.catch_numbers[year])
  end)[1] or data.first_year
  return tables.filter(tables.keys(tables.merge(survey.index, survey.numbers)), function(year)
    return year >= first and (has_positive(survey.numbers[year]) or (survey.index[year] or 0) > 0)
  end)
end

---Leaves out each survey that has no settings and fewer than two years, unless no other would be left.
---@param settings table
---@return table settings
function sparse_data.without_short_surveys(settings)
  local data, dropped = values.fields(settings.data), {}
  local short = tables.filter(data.surveys, function(survey)
    return not (settings.sam_configuration or settings.surveys[survey.name]) and #informative_years(data, survey) < 2
  end)
  for _, survey in ipairs(#short < #data.surveys and short or {}) do
    local text =
      "%sthe survey '%s' is left out: with fewer than two years since the first catch at age, it shows no trend"
    context.warn(text, errors.prefix(errors.place()), survey.name)
    dropped[survey.name] = false
  end
  return next(dropped) and tables.merge(settings, { data = settings.data:with { surveys = dropped } }) or settings
end

-- Within a plus group, the stock's or a fleet's, a cohort cannot be told from the others.
local function is_seen(layout, fleet, first_age)
  local oldest = layout.ages[#layout.ages]
  for age = first_age, fleet.kind == "index" and -1 or oldest do
    local is_pooled = age == fleet.plus_age or age == oldest and layout.plus_group
    if (fleet.values[layout.first + age - first_age] or {})[age] and (age == first_age or not is_pooled) then
      return true
    end
  end
  return false
end

---The ages of the first year, past the youngest, whose cohorts no fleet observes by themselves.
---@param layout shoal.StateSpaceLayout with its fleets
---@return integer[]
function sparse_data.unseen_ages(layout)
  return tables.filter({ table.unpack(layout.ages, 2) }, function(age)
    return not tables.filter(layout.fleets, function(fleet)
      return is_seen(layout, fleet, age)
    end)[1]
  end)
end

return sparse_data
