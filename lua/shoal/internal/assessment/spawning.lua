-- The spawning biomass of an assessed past: the sum of N weight_start maturity exp(-fishing F - natural M).
-- For plain and traced numbers.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"

local spawning = {}

---By age, the share of a year's first numbers that live to spawn. Nil when they spawn at the start of the year.
---@param data table the fields of the stock data
---@param year integer
---@param f? shoal.AtAge by default, no fishing
---@return shoal.AtAge?
function spawning.survival(data, year, f)
  local shares = data.before_spawning
  if not shares then
    return nil
  end
  local fishing, natural = at_age.in_year(shares.fishing, year), at_age.in_year(shares.natural, year)
  local survival = {}
  for age, m in pairs(at_age.in_year(data.natural_mortality, year)) do
    survival[age] = exact.exp((f and fishing[age] > 0 and f[age] * -fishing[age] or 0) - natural[age] * m)
  end
  return survival
end

---Nil when it needs numbers that are absent.
---@param data table the fields of the stock data
---@param ages integer[]
---@param year integer
---@param numbers shoal.AtAge at the start of the year
---@param f? shoal.AtAge
---@return number?
function spawning.biomass(data, ages, year, numbers, f)
  local weight, maturity = at_age.in_year(data.weight_start, year), at_age.in_year(data.maturity, year)
  local total, survival = 0, spawning.survival(data, year, f)
  for _, age in ipairs(ages) do
    local factor = weight[age] * maturity[age]
    if factor > 0 and not numbers[age] then
      return nil
    elseif factor > 0 then
      total = total + numbers[age] * (survival and factor * survival[age] or factor)
    end
  end
  return total
end

return spawning
