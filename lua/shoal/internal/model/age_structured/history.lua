-- The past of an age-structured model, as series by year.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"

local history = {}

---The fields whose product with the numbers makes each series.
history.factors = { numbers = {}, biomass = { "weight_mid" }, spawning_biomass = { "weight_start", "maturity" } }

-- Nil when a factor has no values that early.
local function sum_ages(numbers, factors, year, ages)
  local total, terms = 0, tables.merge(numbers)
  for _, factor in ipairs(factors) do
    local row = at_age.in_year(factor, year)
    if not row then
      return nil
    end
    for _, age in ipairs(ages) do
      terms[age] = terms[age] * row[age]
    end
  end
  for _, age in ipairs(ages) do
    total = total + terms[age]
  end
  return total
end

---@param fields table
---@param of string
---@param ages? integer[]
---@return table<integer, number>
function history.series(fields, of, ages)
  local past, all_ages = fields.history, ranges.expand(fields.ages)
  local series = tables.merge((of == "catch" or of == "spawning_biomass" and not ages) and past[of] or nil)
  if of == "fishing_mortality" then
    for year, row in pairs(past.fishing_mortality) do
      local selectivity = at_age.in_year(fields.selectivity, year) -- F is on the scale of the selectivity
      series[year] = at_age.highest(row)
        / (selectivity and at_age.highest(selectivity) > 0 and at_age.highest(selectivity) or 1)
    end
  elseif of == "recruitment" or history.factors[of] then
    local factors = tables.map(history.factors[of] or {}, function(name)
      return fields[name]
    end)
    for year, numbers in pairs(past.numbers) do
      series[year] = sum_ages(numbers, factors, year, of == "recruitment" and { all_ages[1] } or ages or all_ages)
        or series[year]
    end
  end
  return series
end

local function survival_to(fields, year, time, ages)
  local mortality, fishing = at_age.in_year(fields.natural_mortality, year), fields.history.fishing_mortality[year]
  if time == 0 or not (mortality and fishing) then
    return time == 0 and {} or nil
  end
  local survival = {}
  for _, age in ipairs(ages) do
    local fished = fields.fishing == "pope" and 1 - fishing[age] * time or exact.exp(-fishing[age] * time)
    survival[age] = exact.exp(-mortality[age] * time) * fished
  end
  return { survival }
end

---What a survey saw in each past year.
---@param fields table
---@param survey table
---@return table<integer, number>
function history.available(fields, survey)
  local series, ages = {}, ranges.expand(fields.ages)
  local factors = { survey.selectivity, survey.of == "biomass" and (survey.weight or fields.weight_mid) or nil }
  for year, numbers in pairs(fields.history.numbers) do
    local timing = survival_to(fields, year, survey.month / 12, ages)
    series[year] = timing and sum_ages(numbers, tables.join(factors, timing), year, ages)
  end
  return series
end

return history
