-- Carries an XSA's cohorts on from its plus group's age to the `oldest` age, which is a plus group in turn.
-- They all have the plus group's F. In the first year its fish are spread over them as at equilibrium.
local exp = require("shoal").math.exp

local function extended(row, plus, oldest)
  local copy = {}
  for age = 1, oldest do
    copy[age] = row[math.min(age, plus)]
  end
  return copy
end

return function(xsa, natural_mortality, plus, oldest)
  local numbers, fishing_mortality = {}, {}
  for year, own in pairs(xsa.fishing_mortality_at_age) do
    local f, next_year = extended(own, plus, oldest), extended(xsa.numbers[year + 1], plus, oldest)
    local function survival(age)
      return exp(-f[age] - natural_mortality(year, age))
    end
    if not numbers[year] then
      local first = extended(xsa.numbers[year], plus, oldest)
      for age = plus, oldest - 1 do
        first[age + 1] = first[age] * survival(age)
        first[age] = first[age] - first[age + 1]
      end
      numbers[year] = first
    end
    for age = plus, oldest do
      next_year[age] = numbers[year][age - 1] * survival(age - 1)
    end
    next_year[oldest] = next_year[oldest] + numbers[year][oldest] * survival(oldest)
    numbers[year + 1], fishing_mortality[year] = next_year, f
  end
  return numbers, fishing_mortality
end
