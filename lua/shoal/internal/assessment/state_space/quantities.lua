-- What a state-space fit reports, from its parameters and random effects. For plain and traced numbers.
local exact = require "shoal.internal.base.math"
local mean_f = require "shoal.internal.assessment.mean_f"
local population = require "shoal.internal.assessment.state_space.population"

local exp, log = exact.exp, exact.log

local quantities = {}

---Those that describe the stock, by year, and that have intervals.
quantities.of_stock =
  { "spawning_biomass", "mean_f", "recruitment", "biomass", "catch", "numbers", "fishing_mortality_at_age" }

---The log sd of a log observation. Under a link the variance is log(1 + exp(s + (power - 1) mean)).
---@param p table
---@param sd shoal.Shared
---@param link? shoal.Shared
---@param mean number of the log observation
---@return number
function quantities.log_sigma(p, sd, link, mean)
  local level = p.log_sigma[sd.key]
  return link and 0.5 * log(exact.log1p(exp(level + (exp(p.log_variance_power[link.key]) - 1) * mean))) or level
end

-- The product of two rows of a triangular factor with ones on its diagonal.
local function factor_product(fleet, p, younger, older)
  local total = younger == older and 1 or p.correlation_factor[fleet.pairs[older][younger].key]
  for age, shared in pairs(fleet.pairs[younger]) do
    total = total + p.correlation_factor[shared.key] * p.correlation_factor[fleet.pairs[older][age].key]
  end
  return total
end

---Of a fleet's errors at two ages. Under "ar1" it is 0.5 to the power of the distance between them.
---@param fleet shoal.ObservedFleet
---@param p table
---@param younger integer
---@param older integer
---@return number
function quantities.correlation(fleet, p, younger, older)
  if younger == older or fleet.correlation == "independent" then
    return younger == older and 1 or 0
  elseif fleet.correlation == "unstructured" then
    local variances = factor_product(fleet, p, younger, younger) * factor_product(fleet, p, older, older)
    return factor_product(fleet, p, younger, older) / exact.sqrt(variances)
  end
  local distance = 0
  for age = younger, older - 1 do
    distance = distance + exp(p.log_correlation_distance[fleet.step[age].key])
  end
  return exp(log(0.5) * distance)
end

local function by_age(p, parameter, shared_by_age)
  local row = {}
  for age, shared in pairs(shared_by_age) do
    row[age] = exp(p[parameter][shared.key])
  end
  return next(row) and row or nil
end

-- Under a link, the sd at the mean of the age's log observations.
local function sigmas(layout, fleet, p)
  local row = {}
  for age, sd in pairs(fleet.sd) do
    local total, count = 0, 0
    for _, logs in pairs(fleet.link[age] and layout.inputs.observed[fleet.name] or {}) do
      total, count = total + (logs[age] or 0), count + (logs[age] and 1 or 0)
    end
    row[age] = exp(quantities.log_sigma(p, sd, fleet.link[age], total / math.max(count, 1)))
  end
  return next(row) and row or nil
end

local function neighbours(fleet, p)
  local row = {}
  for position = 2, fleet.correlation == "independent" and 0 or #fleet.ages do
    row[fleet.ages[position - 1]] = quantities.correlation(fleet, p, fleet.ages[position - 1], fleet.ages[position])
  end
  return next(row) and row or nil
end

local function multipliers(catch, p)
  local by_year = {}
  for _, row in ipairs(catch.rows) do
    local shared = {}
    for _, cell in ipairs(row.cells) do
      shared[cell.age] = cell.multiplier
    end
    by_year[row.year] = by_age(p, "log_catch_multiplier", shared)
  end
  return by_year
end

local function add_observation(derived, layout, p)
  derived.q, derived.power, derived.sigma, derived.correlation = {}, {}, {}, {}
  for _, fleet in ipairs(layout.fleets) do
    local name = fleet.name
    derived.q[name], derived.power[name] = by_age(p, "log_q", fleet.q), by_age(p, "log_power", fleet.power)
    derived.sigma[name], derived.correlation[name] = sigmas(layout, fleet, p), neighbours(fleet, p)
  end
  derived.catch_multiplier = multipliers(layout.fleets[1], p)
end

local function add_process(derived, layout, p)
  local fishing_sd, form = {}, layout.recruitment
  for age, group in pairs(layout.fishing_group) do
    fishing_sd[age] = group.sd
  end
  derived.process_sd = by_age(p, "log_process_sd", layout.process_sd)
  derived.fishing_sd = by_age(p, "log_fishing_sd", fishing_sd)
  derived.fishing_correlation = layout.fishing_correlation == "independent" and 0
    or exact.tanh(p.atanh_fishing_correlation)
  if form ~= "random_walk" then
    derived.recruitment_curve =
      { a = exp(p.log_recruitment_a), b = form ~= "constant" and exp(p.log_recruitment_b) or nil }
  end
end

---@param layout shoal.StateSpaceLayout
---@param p table the parameters and random effects
---@param stock? table<integer, shoal.StockYear> if it has been worked out
---@return table
function quantities.of(layout, p, stock)
  local derived = {}
  for _, name in ipairs(quantities.of_stock) do
    derived[name] = {}
  end
  for year, now in pairs(stock or population.years(layout, p, layout.inputs)) do
    derived.spawning_biomass[year], derived.biomass[year], derived.catch[year] =
      now.spawning_biomass, now.biomass, now.catch
    derived.numbers[year], derived.fishing_mortality_at_age[year] = now.n, now.f
    derived.recruitment[year] = now.n[layout.ages[1]]
  end
  derived.mean_f = mean_f.series(derived.fishing_mortality_at_age, layout.mean_f_ages)
  add_process(derived, layout, p)
  add_observation(derived, layout, p)
  return derived
end

return quantities
