-- The production assessment's parameters and negative log-likelihood.
local integrated = require "shoal.internal.assessment.production.integrated"
local maths = require "shoal.internal.base.math"
local tables = require "shoal.internal.base.tables"

local exp, log, sqrt = maths.exp, maths.log, maths.sqrt

local likelihood = {}

---@param settings { catch: table<integer, number> } the catches may be traced
---@return number
function likelihood.largest_catch(settings)
  local largest = 0
  for _, catch in pairs(settings.catch) do
    largest = maths.max(largest, catch)
  end
  return largest
end

-- Default bounds give way to the user's start or other bound, and a default start moves within the bounds.
local function parameter(given, start, lower, upper)
  if type(given) == "number" then
    return { start = given, fixed = true }
  end
  given = type(given) == "table" and given or {}
  lower = given.lower or math.min(lower, (given.start or given.upper or math.huge) / 2)
  upper = given.upper or math.max(upper, (given.start or given.lower or 0) * 2)
  return { start = given.start or math.min(math.max(start, lower), upper), lower = lower, upper = upper }
end

---Starts and bounds suit any stock, since they scale with the largest catch.
---@param settings table
---@param years table
---@return table
function likelihood.parameters(settings, years)
  local catch = likelihood.largest_catch(settings)
  local errors = years.integrated and integrated.parameters(settings, years)
    or {
      log_change = years.observed[1] and { start = 0, over = years.observed, spread = 0.5 },
      late_deviation = years.unobserved[1] and { start = 0, over = years.unobserved, spread = 0 },
    }
  return tables.merge(errors, {
    growth_rate = parameter(settings.growth_rate, 0.3, 0.01, 2),
    capacity = not settings.msy and parameter(settings.capacity, 20 * catch, catch, 1000 * catch) or nil,
    msy = settings.msy and parameter(settings.msy, catch, catch / 100, 100 * catch),
    shape = parameter(settings.shape, 1, 0.01, 10),
    initial_depletion = parameter(settings.initial_depletion, 0.8, 0.05, 2),
  })
end

-- A trial biomass under `floor` is bent smoothly to stay positive, at a cost that leads the search back.
local function keep_positive(biomass, floor)
  local shortfall = maths.max(floor - biomass, 0) / floor
  return maths.max(biomass, floor) / (1 + shortfall), log(1 + shortfall ^ 2)
end

-- In a year with process error the parameter is log(next B / B), and the error is what is left over. The optimum
-- is the same as with the errors as parameters, but far easier to find, since no trial stock collapses. After the
-- last index nothing would stop that logarithm from running off, so there the parameter is the error over its sd.
local function project(p, settings, years, derived, sd)
  local capacity, floor = derived.capacity or p.capacity, likelihood.largest_catch(settings) / 1000
  local biomass, penalties = { [years.first] = p.initial_depletion * capacity }, {}
  local observed, unobserved = tables.set(years.observed), tables.set(years.unobserved)
  for year = years.first, years.last do
    local depletion = biomass[year] / capacity
    local crowding = settings.shape == 1 and depletion or depletion ^ p.shape
    local expected = biomass[year] * (1 + p.growth_rate / p.shape * (1 - crowding)) - settings.catch[year]
    if observed[year] then
      biomass[year + 1] = years.integrated and capacity * exp(p.log_depletion[year])
        or biomass[year] * exp(p.log_change[year])
      derived.process_error[year] = biomass[year + 1] - expected
    else
      derived.process_error[year] = unobserved[year] and sd * p.late_deviation[year]
      biomass[year + 1], penalties[year] = keep_positive(expected + (derived.process_error[year] or 0), floor)
    end
    derived.depletion[year], derived.harvest_rate[year] = depletion, settings.catch[year] / biomass[year]
    derived.production[year] = biomass[year + 1] - biomass[year] + settings.catch[year]
  end
  derived.biomass, derived.depletion[years.last + 1] = biomass, biomass[years.last + 1] / capacity
  return maths.sum(penalties)
end

local function estimate_variance(index, sum_of_squares, count)
  if index.subtract_additional_sd then -- the floor keeps the derivative of sigma finite
    return maths.max(sum_of_squares - index.additional_sd ^ 2, 1e-20) / count
  end
  return sum_of_squares / count
end

-- Unless they are fixed, log q is the mean log ratio of index to biomass and sigma^2 the mean squared residual.
-- With random effects they are parameters, in `p`.
local function fit_index(index, log_biomass, derived, p)
  local ratios, residuals, squares, count = {}, {}, {}, 0
  for year, value in pairs(index.values) do
    ratios[year], count = log(value) - log_biomass[year], count + 1
  end
  local log_q = index.q and log(index.q)
    or p and p.log_unfished_index[index.name] - log(derived.capacity or p.capacity)
    or maths.sum(ratios) / count
  for year, ratio in pairs(ratios) do
    residuals[year] = ratio - log_q
    squares[year] = residuals[year] ^ 2
  end
  local sum_of_squares = maths.sum(squares)
  local own_variance = index.sigma and index.sigma ^ 2
    or p and p.index_sigma[index.name] ^ 2
    or estimate_variance(index, sum_of_squares, count)
  local variance = own_variance + index.additional_sd ^ 2
  derived.q[index.name], derived.sigma[index.name] = exp(log_q), sqrt(own_variance)
  derived.residual[index.name] = residuals
  return count / 2 * log(variance) + sum_of_squares / (2 * variance)
end

-- Biomass at MSY is K (1 + p)^(-1/p), and the harvest rate there is r / (1 + p).
local function reference_points(p, settings)
  local depletion, rate = (1 + p.shape) ^ (-1 / p.shape), p.growth_rate / (1 + p.shape)
  if settings.msy then
    return { capacity = p.msy / (rate * depletion), biomass_msy = p.msy / rate, harvest_rate_msy = rate }
  end
  return { msy = rate * depletion * p.capacity, biomass_msy = depletion * p.capacity, harvest_rate_msy = rate }
end

-- The term log(sd) is left out: where sd follows an estimated MSY, it would reward a stock for being small.
local function process_term(process_errors, sd)
  local terms = {}
  for year, process_error in pairs(process_errors) do
    terms[year] = (process_error / sd) ^ 2 / 2
  end
  return maths.sum(terms)
end

---@param settings table
---@param years table
---@return function
function likelihood.objective(settings, years)
  return function(p)
    local terms, log_biomass = { index = {} }, {}
    local derived = tables.merge(
      reference_points(p, settings),
      { process_error = {}, depletion = {}, production = {}, harvest_rate = {}, q = {}, sigma = {}, residual = {} }
    )
    local process = settings.process_error
    local sd = process and (process.sd or process.sd_over_msy * (derived.msy or p.msy))
    sd = sd == "estimate" and p.process_sd_over_catch * likelihood.largest_catch(settings) or sd
    terms.collapse_penalty = project(p, settings, years, derived, sd)
    terms.process_error = process and process_term(derived.process_error, sd)
    if years.integrated then
      derived.process_sd = sd
      terms.process_error = terms.process_error + integrated.normaliser(years, derived.biomass, sd)
    end
    for year, biomass in pairs(derived.biomass) do
      log_biomass[year] = log(biomass)
    end
    for _, index in ipairs(settings.indices) do
      terms.index[index.name] = fit_index(index, log_biomass, derived, years.integrated and p)
      if index.q_penalty then
        local excess = maths.max(derived.q[index.name] - index.q_penalty.above, 0)
        terms.q_penalty = (terms.q_penalty or 0) + (excess / index.q_penalty.scale) ^ 2
      end
    end
    return terms, derived
  end
end

return likelihood
