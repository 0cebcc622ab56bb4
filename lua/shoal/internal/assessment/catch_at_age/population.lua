-- The stock's past, from the parameters (eqs. A.1 to A.10). They may be plain or traced numbers.
local maths = require "shoal.internal.base.math"
local spawning = require "shoal.internal.assessment.spawning"

local exp = maths.exp

local population = {}

-- A hockey-stick's corner is rounded over this share of the breakpoint, so that a minimum there can converge.
local rounding = 0.02

---The first year's numbers from one recruit a year, under an F that is the same at every age.
---@param layout shoal.CatchAtAgeLayout
---@param fishing number
---@return shoal.AtAge
function population.per_recruit(layout, fishing)
  local numbers, alive, mortality = {}, 1, layout.biology.natural_mortality[layout.first]
  for position, age in ipairs(layout.ages) do
    local survival = exp(-mortality[age] - fishing)
    numbers[age] = layout.data.plus_group and position == #layout.ages and alive / (1 - survival) or alive
    alive = alive * survival
  end
  return numbers
end

---@param numbers shoal.AtAge
---@param weight shoal.AtAge? by default 1
---@param ages integer[]
---@return number
function population.total(numbers, weight, ages)
  local total = 0
  for _, age in ipairs(ages) do
    total = total + (weight and numbers[age] * weight[age] or numbers[age])
  end
  return total
end

-- Returns the expected recruits as a function of the spawners, and the curve's fields.
local function recruitment_curve(layout, p)
  local settings, recruits = layout.settings.recruitment, exp(p.log_unfished_recruits)
  local spawners = recruits * layout.spawners_per_recruit
  if settings.form == "hockey_stick" then
    local breakpoint = settings.breakpoint == "estimate" and spawners * exp(p.log_breakpoint_share)
      or settings.breakpoint
    local offset = math.sqrt(1 + rounding * rounding)
    return function(biomass)
      local x = biomass / breakpoint
      return recruits * (x + offset - maths.sqrt((x - 1) * (x - 1) + rounding * rounding)) / (1 + offset)
    end, { plateau = recruits, breakpoint = breakpoint }
  end
  local h = settings.steepness == "estimate" and p.steepness or settings.steepness
  local alpha, beta = 4 * h * recruits / (5 * h - 1), spawners * (1 - h) / (5 * h - 1)
  return function(biomass)
    return alpha * biomass / (beta + biomass)
  end, { alpha = alpha, beta = beta }
end

local function initial_numbers(layout, p)
  local numbers = population.per_recruit(layout, p.initial_fishing_mortality)
  local deviations = layout.settings.initial.age_sd > 0 and p.initial_deviation or {}
  for _, age in ipairs(layout.ages) do
    numbers[age] = numbers[age] * exp(p.log_unfished_recruits + p.initial_residual + (deviations[age] or 0))
  end
  return numbers
end

local function set_fishing(layout, p, past, year)
  local log_f, fishing = p.log_fishing_mortality[year], {}
  past.multiplier[year] = log_f and exp(log_f) or 0
  for _, age in ipairs(layout.ages) do
    fishing[age] = past.multiplier[year] * past.selectivity[year][age]
  end
  past.fishing_mortality[year] = fishing
end

-- Fishes one year, and returns the next year's numbers without their recruits.
local function fish(layout, past, year)
  local numbers, mortality = past.numbers[year], layout.biology.natural_mortality[year]
  local fishing, total, caught, survivors = past.fishing_mortality[year], {}, {}, {}
  for position, age in ipairs(layout.ages) do
    total[age] = fishing[age] + mortality[age]
    local alive = numbers[age] * exp(-total[age])
    caught[age] = (numbers[age] - alive) * fishing[age] / total[age]
    if position < #layout.ages then
      survivors[age + 1] = alive
    elseif layout.data.plus_group then
      survivors[age] = survivors[age] + alive
    end
  end
  past.total_mortality[year], past.caught[year] = total, caught
  return survivors
end

---Numbers run to the year after the last catch. Its surveys and spawners see the last year's F.
---@param layout shoal.CatchAtAgeLayout
---@param p table
---@param selectivity table<integer, shoal.AtAge> the fishery's, by year
---@param sigma number of recruitment
---@return table past
function population.project(layout, p, selectivity, sigma)
  local first, last = layout.first, layout.last
  local past = { selectivity = selectivity, numbers = { [first] = initial_numbers(layout, p) } }
  past.multiplier, past.fishing_mortality, past.total_mortality, past.caught = {}, {}, {}, {}
  past.residuals = layout.has_free_recruits and {} or p.recruitment_residual
  local function spawners(numbers, year)
    return spawning.biomass(layout.data, layout.ages, year, numbers, past.fishing_mortality[math.min(year, last)])
  end
  set_fishing(layout, p, past, first)
  past.spawners = { [first] = spawners(past.numbers[first], first) }
  local expected
  expected, past.curve = recruitment_curve(layout, p)
  for year = first + 1, last + 1 do
    local numbers = fish(layout, past, year - 1)
    if year <= last then
      set_fishing(layout, p, past, year)
    end
    local parents = layout.lag == 0 and spawners(numbers, year) or past.spawners[math.max(first, year - layout.lag)]
    if layout.has_free_recruits then
      numbers[layout.ages[1]] = exp(p.log_recruits[year])
      past.residuals[year] = p.log_recruits[year] - maths.log(expected(parents)) + sigma * sigma / 2
    else
      numbers[layout.ages[1]] = expected(parents) * exp(past.residuals[year] - sigma * sigma / 2)
    end
    past.numbers[year] = numbers
    past.spawners[year] = layout.lag == 0 and parents or spawners(numbers, year)
  end
  past.total_mortality[last + 1] = {}
  for age, fishing in pairs(past.fishing_mortality[last]) do
    past.total_mortality[last + 1][age] = fishing + layout.biology.natural_mortality[last + 1][age]
  end
  return past
end

return population
