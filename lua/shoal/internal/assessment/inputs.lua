-- Stock data as the assessments read them: with the totals of the years in which a survey lacks some ages.
local at_age = require "shoal.internal.model.at_age"
local ranges = require "shoal.internal.ranges"
local tables = require "shoal.internal.tables"
local values = require "shoal.internal.values"

local inputs = {}

---A survey's total over the ages that it has in a year that lacks some.
---@class shoal.PartialTotal
---@field value number
---@field missing table<integer, true> the stock's ages that it leaves out

---The youngest and oldest age that has a value in any year.
---@param numbers table by year and age
---@return integer?, integer?
function inputs.span(numbers)
  local seen = {}
  for _, row in next, numbers do
    seen = tables.merge(seen, row)
  end
  local ages = tables.keys(seen)
  return ages[1], ages[#ages]
end

local function missing_ages(survey, row, first, last, oldest)
  local missing = {}
  for age = first, survey.plus_group and oldest or last do
    missing[age] = not row[math.min(age, last)] or nil
  end
  return missing
end

local function add_partial_totals(survey, data)
  local first, last = inputs.span(survey.numbers)
  local oldest = table.remove(ranges.expand(data.ages))
  for year, row in pairs(survey.numbers) do
    local weight = survey.of == "biomass" and at_age.in_year(survey.weight or data.weight_mid, year)
    if weight ~= nil and next(row) then
      local total, missing = 0, missing_ages(survey, row, first, last, oldest)
      for age, number in pairs(row) do
        total = total + number * (weight and weight[age] or 1)
      end
      survey.partial[year] = next(missing) and total > 0 and { value = total, missing = missing } or nil
    end
  end
end

---The data's fields. Each survey gains `is_total`, whether its index is the total of its numbers, and if so its
---`partial` totals by year.
---@param stock shoal.StockData
---@return table
function inputs.of(stock)
  local data, given = tables.merge(values.fields(stock)), values.private(stock).input.surveys
  data.surveys = tables.map(data.surveys, function(original, position)
    local survey = tables.merge(original, { is_total = given[position].index == nil, partial = {} })
    if survey.is_total then
      add_partial_totals(survey, data)
    end
    return survey
  end)
  return data
end

---A partial total, raised to all ages by their expected shares. For plain and traced numbers.
---@param partial shoal.PartialTotal
---@param expected fun(age: integer): number in the survey's unit, on any scale
---@param ages integer[]
---@return number? total nil if the survey is expected to see none of the ages that it has
function inputs.raise(partial, expected, ages)
  local all, present = 0, 0
  for _, age in ipairs(ages) do
    local amount = expected(age)
    all, present = all + amount, partial.missing[age] and present or present + amount
  end
  return present ~= 0 and partial.value * all / present or nil
end

return inputs
