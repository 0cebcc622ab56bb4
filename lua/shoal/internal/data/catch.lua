-- The catch in weight of stock data, and the years in which it is unknown.
local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local catch = {}

local minor_share = 0.05 -- of the catch in weight

---The sums over ages, by year, for the years that have weights.
---@param by_year table<integer, shoal.AtAge>
---@param weights? table without them, the numbers are summed
---@return table<integer, number>
function catch.total(by_year, weights)
  local totals = {}
  for year, row in pairs(by_year) do
    local weight = weights and at_age.in_year(weights, year)
    for age, number in pairs((weight or not weights) and row or {}) do
      totals[year] = (totals[year] or 0) + number * (weight and weight[age] or 1)
    end
  end
  return totals
end

local function warn(fields, format, ...)
  context.warn("%sin '%s', %s", errors.prefix(errors.place()), fields.name, format:format(...))
end

-- Numbers in thousands with weights in kg give tonnes. Other mixes are out by a power of ten.
local function warn_of_units(fields, implied)
  local years = tables.filter(tables.keys(implied), function(year)
    local ratio = (fields.catch[year] or 0) > 0 and implied[year] > 0 and implied[year] / fields.catch[year] or 1
    return ratio > 5 or ratio < 0.2
  end)
  if years[1] then
    local warning = "catch numbers times weights are %.3g times the catch in %d "
      .. "(out by a factor of 5 or more in %s). Check the units"
    warn(fields, warning, implied[years[1]] / fields.catch[years[1]], years[1], ranges.describe(years))
  end
end

-- Each age's share of the catch in weight, over the years that list it.
local function usual_shares(fields, implied)
  local of_age, of_all = {}, {}
  for _, year in ipairs(tables.keys(implied)) do
    local weight = at_age.in_year(fields.weight_mid, year)
    for age, number in pairs(fields.catch_numbers[year]) do
      of_age[age], of_all[age] = (of_age[age] or 0) + number * weight[age], (of_all[age] or 0) + implied[year]
    end
  end
  for age, caught in pairs(of_age) do
    of_age[age] = caught > 0 and caught / of_all[age] or 0
  end
  return of_age
end

-- A sum that lacks ages would pass for a fall in the catch.
local function from_numbers(fields, implied)
  local shares, known, short, unknown = usual_shares(fields, implied), {}, {}, {}
  for _, year in ipairs(tables.keys(implied)) do
    local lacking = 0
    for _, age in ipairs(tables.keys(shares)) do
      lacking = lacking + (fields.catch_numbers[year][age] and 0 or shares[age])
    end
    known[year] = lacking < minor_share and implied[year] or nil
    if lacking > 0 then
      table.insert(known[year] and short or unknown, year)
    end
  end
  if short[1] then
    local warning = "catch_numbers lacks ages in %s, so the catch in weight is too low. In other years they make up "
      .. "under %g%% of it. Give `catch` if it is known"
    warn(fields, warning, ranges.describe(short), 100 * minor_share)
  end
  if unknown[1] then
    local warning =
      "catch_numbers lacks ages in %s, so the catch in weight is unknown there. Give `catch` if it is known"
    warn(fields, warning, ranges.describe(unknown))
  end
  return known, tables.set(unknown)
end

---Sets `catch`, `first_year`, `last_year` and `unknown_catch_years`.
---@param fields table of stock data, with its weights resolved
---@param at shoal.At of the catch
function catch.resolve(fields, at)
  local implied, explained = catch.total(fields.catch_numbers, fields.weight_mid), {}
  if not fields.catch then
    fields.catch, explained = from_numbers(fields, implied)
  end
  local years = tables.keys(fields.catch)
  if #years < 2 then
    types.fail(at, "or catch_numbers must cover at least two years%s", fields.years and " within `years`" or "")
  end
  fields.first_year, fields.last_year = years[1], years[#years]
  fields.unknown_catch_years = tables.filter(tables.sequence(years[1], years[#years]), function(year)
    return not fields.catch[year]
  end)
  local gaps = tables.filter(fields.unknown_catch_years, function(year)
    return not explained[year]
  end)
  if gaps[1] then
    warn(fields, "the catch has no value for %s, and is taken as unknown there", ranges.describe(gaps))
  end
  warn_of_units(fields, implied)
end

return catch
