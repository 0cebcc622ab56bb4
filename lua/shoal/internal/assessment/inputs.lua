-- Stock data as the assessments read them: with the totals of the years in which a survey or the catch lacks some ages.
local at_age = require "shoal.internal.data.at_age"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local inputs = {}

---A total over the ages that it has in a year that lacks some.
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

-- The first and last age of the numbers also hold the stock's ages down to `youngest` and up to `oldest`.
local function partial_totals(numbers, weights, youngest, oldest)
  local totals, first, last = {}, inputs.span(numbers)
  for year, row in pairs(numbers) do
    local weight = weights and at_age.in_year(weights, year)
    if (weight or not weights) and next(row) then
      local total, missing = 0, {}
      for age, number in pairs(row) do
        total = total + number * (weight and weight[age] or 1)
      end
      for age = youngest or first, oldest or last do
        missing[age] = not row[math.max(first, math.min(age, last))] or nil
      end
      totals[year] = next(missing) and total > 0 and { value = total, missing = missing } or nil
    end
  end
  return totals
end

---The data's fields, with the `partial_catch` of the years whose catch is unknown only for want of some ages. Each
---survey gains `is_total`, whether its index is the total of its numbers, and if so its `partial` totals by year.
---@param stock shoal.StockData
---@return table
function inputs.of(stock)
  local data, given = tables.merge(values.fields(stock), { partial_catch = {} }), values.private(stock).input
  local ages = ranges.expand(data.ages)
  -- Beside a given catch, the numbers may be only samples.
  local partial = given.catch and {} or partial_totals(data.catch_numbers, data.weight_mid, ages[1], ages[#ages])
  for _, year in ipairs(data.unknown_catch_years) do
    data.partial_catch[year] = partial[year]
  end
  data.surveys = tables.map(data.surveys, function(survey, position)
    local is_total = given.surveys[position].index == nil
    local weights = survey.of == "biomass" and (survey.weight or data.weight_mid)
    local totals = is_total and partial_totals(survey.numbers, weights, nil, survey.plus_group and ages[#ages])
    return tables.merge(survey, { is_total = is_total, partial = totals or {} })
  end)
  return data
end

---The data up to a year, without the surveys that then have fewer than two years.
---@param stock shoal.StockData
---@param last_year integer
---@return shoal.StockData
---@return table<string, false> dropped by name
function inputs.peeled(stock, last_year)
  local data, dropped = stock:up_to(last_year), {}
  for _, survey in ipairs(inputs.of(data).surveys) do
    if #tables.keys(tables.up_to(tables.merge(survey.index, survey.partial), last_year + 1)) < 2 then
      dropped[survey.name] = false
    end
  end
  return next(dropped) and data:with { surveys = dropped } or data, dropped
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
