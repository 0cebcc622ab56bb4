-- A survey's past index, as an operating model holds it.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"
local inputs = require "shoal.internal.assessment.inputs"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

---A year that lacks some ages is raised to all of them, by the shares that the assessment expects.
---@param given table a survey of `data`
---@param selectivity any by age
---@param power number
---@param data table from inputs.of
---@param past { numbers: table, fishing_mortality: table } by year and age
---@return table<integer, number>
return function(given, selectivity, power, data, past)
  local index, ages = tables.merge(given.index), ranges.expand(data.ages)
  selectivity = at_age.resolve(selectivity, ages, types.non_negative, { owner = "assessment:model", key = given.name })
  for year, partial in pairs(given.partial) do
    local numbers, m = past.numbers[year], at_age.in_year(data.natural_mortality, year)
    local f = past.fishing_mortality[math.min(year, data.last_year)]
    local weight = given.of == "biomass" and at_age.in_year(given.weight or data.weight_mid, year)
    local function expected(age)
      local alive = numbers[age] * exact.exp(-(m[age] + f[age]) * given.month / 12)
      return alive > 0 and selectivity[age] * exact.exp(power * exact.log(alive)) * (weight and weight[age] or 1) or 0
    end
    index[year] = numbers and inputs.raise(partial, expected, ages) or index[year]
  end
  return index
end
