-- The fleets of stock data: each one's landings and dead discards, beside the stock's totals.
local at_age = require "shoal.internal.data.at_age"
local catch = require "shoal.internal.data.catch"
local observations = require "shoal.internal.data.observations"
local period = require "shoal.internal.data.period"
local placeholders = require "shoal.internal.data.placeholders"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local fleets = {}

fleets.parts = { "landings", "discards" }

---The fields that hold observations by year.
fleets.series = { "landings", "landings_numbers", "discards", "discards_numbers" }

local totals = types.by_year(types.non_negative)

fleets.type = types.named_list(
  types.record {
    { "name", types.name, required = true, meaning = "Its name in assessments and models." },
    { "landings", totals, meaning = "In weight. By default, landings_numbers times landings_weight." },
    { "landings_numbers", observations.type, meaning = "By year and age. A missing value is absent." },
    { "landings_weight", at_age.yearly_type, meaning = "The weights of landed fish. By default, weight_mid." },
    { "discards", totals, meaning = "Dead discards in weight. By default, discards_numbers times discards_weight." },
    { "discards_numbers", observations.type, meaning = "Dead discards by year and age." },
    { "discards_weight", at_age.yearly_type, meaning = "The weights of discarded fish. By default, landings_weight." },
    { "discard_mortality", types.proportion, default = 1, meaning = "The share of discarded fish that die." },
  },
  { may_be_empty = true }
)

-- A year is known if it has every age of the table, and a weight for each that was caught.
local function weighed(numbers, weight)
  local known = {}
  for year, row in pairs(observations.complete_years(numbers)) do
    local weights = at_age.in_year(weight, year)
    known[year] = weights and row
    for age, number in pairs(weights and row or {}) do
      known[year] = (number == 0 or weights[age] > 0) and known[year] or nil
    end
  end
  return catch.total(known, weight)
end

-- An age that was never weighed takes the weight that it would have by default.
local function borrow(weight, cells, usual)
  for year, row in pairs(at_age.is_by_year(weight) and weight or {}) do
    for age, value in pairs(at_age.in_year(usual, year) or {}) do
      if row[age] == 0 and value > 0 then
        row[age], cells[year] = value, tables.merge(cells[year], { [age] = true })
      end
    end
  end
end

local function resolve_part(fleet, part, usual, ages, at)
  local numbers, weight = part .. "_numbers", part .. "_weight"
  fleet[numbers] = fleet[numbers] or {}
  observations.check_ages(fleet[numbers], ages, types.inside(at, numbers))
  if fleet[weight] then
    fleet[weight], fleet.placeholders[weight] =
      placeholders.fill_resolved(placeholders.resolve(fleet[weight], ages, types.inside(at, weight)), ages)
    borrow(fleet[weight], fleet.placeholders[weight], usual.weight)
  else
    fleet[weight], fleet.placeholders[weight] = usual.weight, usual.placeholders
  end
  fleet[part] = tables.merge(weighed(fleet[numbers], fleet[weight]), fleet[part])
  return { weight = fleet[weight], placeholders = fleet.placeholders[weight] }
end

---Fills in each fleet's defaults. A fleet without discards has empty tables for them.
---@param fields table of stock data, with their weights resolved
---@param ages integer[]
---@param at shoal.At of the fleets
function fleets.resolve(fields, ages, at)
  types.check_names(fields.fleets, at)
  for index, fleet in ipairs(fields.fleets) do
    if not (fleet.landings or fleet.landings_numbers or fleet.discards or fleet.discards_numbers) then
      types.fail(types.inside(at, index), "needs landings or discards, in weight or in numbers")
    end
    fleet.placeholders = {}
    local usual = { weight = fields.weight_mid, placeholders = fields.placeholders.weight_mid }
    for _, part in ipairs(fleets.parts) do
      usual = resolve_part(fleet, part, usual, ages, types.inside(at, index))
    end
  end
end

-- The sum over the tables' shared keys: what one of them lacks is unknown.
local function added(first, second)
  local sums = {}
  for key, value in pairs(first) do
    sums[key] = second[key] and (type(value) == "table" and added(value, second[key]) or value + second[key])
  end
  return sums
end

---The catch of all fleets, in weight and in numbers. A year or age that any part lacks is unknown.
---@param list table[] resolved
---@return table<integer, number>? catch
---@return table<integer, shoal.AtAge> catch_numbers
function fleets.totals(list)
  local weight, numbers
  for _, fleet in ipairs(list) do
    for _, part in ipairs(fleets.parts) do
      local own, at_ages = fleet[part], fleet[part .. "_numbers"]
      if next(own) or next(at_ages) then
        weight = weight and added(weight, own) or tables.merge(own)
        numbers = numbers and added(numbers, at_ages) or tables.merge(at_ages)
      end
    end
  end
  return weight, numbers or {}
end

---The fleets as given, cut to a span of years. What is no list of fleets is left for the checks to refuse.
---@param span shoal.Period
---@param list any
---@return any
function fleets.cut(span, list)
  if type(list) ~= "table" or not list[1] then
    return list
  end
  return tables.map(list, function(fleet)
    if type(fleet) ~= "table" then
      return fleet
    end
    local cut = tables.merge(fleet)
    for _, name in ipairs(fleets.series) do
      cut[name] = period.cut(span, fleet[name])
    end
    for _, part in ipairs(fleets.parts) do
      cut[part .. "_weight"] = period.cut_lasting(span, fleet[part .. "_weight"])
    end
    return cut
  end)
end

return fleets
