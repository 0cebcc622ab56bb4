-- Arithmetic on tables by age, or by year and age.
local at_age = require "shoal.internal.data.at_age"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local arithmetic = {}

local function by_age(ages, value_at)
  local row = {}
  for _, age in ipairs(ages) do
    row[age] = value_at(age)
  end
  values.headed_by_age[row] = true
  return row
end

local function in_year(year)
  return year and " in " .. year or ""
end

-- Calls act(row, year) for each year, or once for a table by age alone. A year with no values is left out.
local function each_year(given, act)
  if not at_age.is_by_year(given) then
    return act(given)
  end
  local result = {}
  for _, year in ipairs(tables.keys(given)) do
    result[year] = next(given[year]) and act(given[year], year)
  end
  return result
end

local function value_of(row, age, year, owner)
  local value = row[age]
  return type(value) == "number" and value or errors.raise("%s has no number for age %s%s", owner, age, in_year(year))
end

local function total(row, ages, year, owner)
  return exact.sum(tables.map(ages, function(age)
    return value_of(row, age, year, owner)
  end))
end

-- Every age that any year has, so that a gap is found.
local function all_ages(given)
  local seen = {}
  each_year(given, function(row)
    for age in pairs(row) do
      seen[age] = true
    end
  end)
  return tables.keys(seen)
end

---@param list table[]
---@param formula fun(...: number): number
---@return table
function arithmetic.combine(list, formula)
  local owners = tables.map(list, function(_, index)
    return "shoal.at_age.combine: table " .. index
  end)
  local ages, cells = all_ages(list[1]), {}
  return each_year(tables.filter(list, at_age.is_by_year)[1] or list[1], function(_, year)
    local rows = tables.map(list, function(given, index)
      return not at_age.is_by_year(given) and given or given[year] or errors.raise("%s has no %d", owners[index], year)
    end)
    return by_age(ages, function(age)
      for index, row in ipairs(rows) do
        cells[index] = value_of(row, age, year, owners[index])
      end
      local result = formula(table.unpack(cells))
      if type(result) ~= "number" or result ~= result then
        errors.raise("shoal.at_age.combine: the formula gives no number for age %s%s", age, in_year(year))
      end
      return result
    end)
  end)
end

---@param list table[]
---@return number|table<integer, number>
function arithmetic.sum_product(list)
  local products = arithmetic.combine(list, function(...)
    local product = 1.0
    for _, factor in ipairs { ... } do
      product = product * factor
    end
    return product
  end)
  return each_year(products, function(row)
    return exact.sum(row)
  end)
end

---@param given table
---@param range shoal.Range
---@return shoal.AtAge
function arithmetic.mean(given, range)
  local owner = "shoal.at_age.mean: the table"
  if not at_age.is_by_year(given) then
    errors.raise("%s is not by year", owner)
  end
  local known = tables.keys(given)
  local years = ranges.expand(range, known[#known])
  return by_age(all_ages(given), function(age)
    return exact.sum(tables.map(years, function(year)
      return value_of(given[year] or errors.raise("%s has no %d", owner, year), age, year, owner)
    end)) / #years
  end)
end

---@param given table
---@param range shoal.Range
---@return table
function arithmetic.relative(given, range)
  local owner, ages = "shoal.at_age.relative: the table", all_ages(given)
  local chosen = ranges.expand(range, ages[#ages])
  return each_year(given, function(row, year)
    local mean = total(row, chosen, year, owner) / #chosen
    if mean == 0 then
      errors.raise("%s has a mean of 0 over ages %s%s", owner, ranges.describe(chosen), in_year(year))
    end
    return by_age(ages, function(age)
      return value_of(row, age, year, owner) / mean
    end)
  end)
end

---@param given table
---@param range shoal.Range
---@return table
function arithmetic.pad(given, range)
  local own = all_ages(given)
  local ages = tables.join(own, ranges.expand(range, own[#own]))
  return each_year(given, function(row, year)
    return by_age(ages, function(age)
      return (age < own[1] or age > own[#own]) and 0 or value_of(row, age, year, "shoal.at_age.pad: the table")
    end)
  end)
end

return arithmetic
