-- Rebuilds numbers and F at age from the catches, backwards from the survivors. For plain and traced numbers.
local equations = require "shoal.internal.assessment.vpa.equations"
local exact = require "shoal.internal.base.math"

local exp, log = exact.exp, exact.log

---One year of the calculation.
---@class shoal.CohortYear
---@field equation shoal.CatchEquation
---@field catch shoal.AtAge
---@field m shoal.AtAge
---@field n shoal.AtAge
---@field f shoal.AtAge

local function survivors_of(now, age)
  return now.n[age] * exp(-now.m[age] - now.f[age])
end

local function from_survivors(now, age, survivors)
  now.f[age] = now.catch[age] > 0 and now.equation.solve(now.catch[age], now.m[age], survivors) or 0
  now.n[age] = survivors * exp(now.f[age] + now.m[age])
end

local function from_f(now, age, f)
  now.f[age], now.n[age] = f, now.catch[age] / now.equation.share_caught(f, now.m[age])
end

local function sum_over(row, ages)
  local total = 0
  for _, age in ipairs(ages) do
    total = total + row[age]
  end
  return total
end

local function oldest_f(plan, now, year)
  return plan.oldest_f[year] or sum_over(now.f, plan.oldest_f_ages) * (plan.oldest_f_ratio / #plan.oldest_f_ages)
end

-- The F at which the oldest true age and the plus group leave `survivors` between them, by Newton's method on logs.
local function pooled_f(plan, now, survivors)
  local age, plus = plan.oldest, plan.oldest + 1
  local f = now.equation.solve(now.catch[age] + now.catch[plus] / plan.plus_f_ratio, now.m[age], survivors)
  for _ = 1, 6 do
    local left, decline = 0, 0
    for index, its_f in ipairs { f, f * plan.plus_f_ratio } do
      local its_age = age + index - 1
      from_f(now, its_age, its_f)
      local alive = survivors_of(now, its_age)
      left, decline = left + alive, decline + alive * now.equation.elasticity(its_f, now.m[its_age])
    end
    f = f * exp(log(left / survivors) * left / decline)
  end
  return f
end

local function close_oldest(plan, now, year, following)
  local pooled = plan.plus_method == "cohort" and year < plan.last_year
  from_f(now, plan.oldest, pooled and pooled_f(plan, now, following[plan.oldest + 1]) or oldest_f(plan, now, year))
  if plan.plus_group then
    from_f(now, plan.oldest + 1, now.f[plan.oldest] * plan.plus_f_ratio)
  end
end

-- Also completes `following`, the numbers after the last year.
local function last_year(plan, now, following)
  for _, age in ipairs(plan.anchored) do
    from_survivors(now, age, following[age + 1])
  end
  for _, age in ipairs(plan.assumed) do
    from_f(
      now,
      age,
      sum_over(now.f, plan.anchored) * (plan.selectivity[age] / sum_over(plan.selectivity, plan.anchored))
    )
    following[age + 1] = survivors_of(now, age)
  end
  close_oldest(plan, now, plan.last_year)
  if plan.plus_group then
    following[plan.oldest + 1] = survivors_of(now, plan.oldest) + survivors_of(now, plan.oldest + 1)
  end
end

---@param plan shoal.VpaPlan
---@param log_survivors table<integer, number> the estimated ones, by age
---@return shoal.Past
return function(plan, log_survivors)
  local following = {}
  for _, age in ipairs(plan.ages) do
    following[age] = log_survivors[age] and exp(log_survivors[age]) or plan.survivors[age]
  end
  local past = { numbers = { [plan.last_year + 1] = following }, fishing_mortality = {} }
  for year = plan.last_year, plan.first_year, -1 do
    local now = { equation = equations[plan.fishing], catch = plan.catch[year], m = plan.m[year], n = {}, f = {} }
    if year == plan.last_year then
      last_year(plan, now, following)
    else
      for age = plan.ages[1], plan.oldest - 1 do
        from_survivors(now, age, following[age + 1])
      end
      close_oldest(plan, now, year, following)
    end
    past.numbers[year], past.fishing_mortality[year], following = now.n, now.f, now.n
  end
  return past
end
