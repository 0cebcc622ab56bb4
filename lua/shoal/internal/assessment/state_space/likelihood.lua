-- The joint negative log density of the states and the observations (Nielsen and Berg 2014; Berg and Nielsen 2016).
-- For plain and traced numbers.
local density = require "shoal.internal.assessment.state_space.density"
local exact = require "shoal.internal.base.math"
local population = require "shoal.internal.assessment.state_space.population"
local quantities = require "shoal.internal.assessment.state_space.quantities"
local tables = require "shoal.internal.base.tables"

local exp, log = exact.exp, exact.log

local likelihood = {}

---Of the steps in log F.
---@param layout shoal.StateSpaceLayout
---@param p table
---@return shoal.Correlation
function likelihood.fishing_correlation(layout, p)
  if layout.fishing_correlation == "independent" then
    return density.independent
  end
  local rho, count = exact.tanh(p.atanh_fishing_correlation), #layout.fishing
  if layout.fishing_correlation == "equal" then
    return density.equal(rho, count)
  end
  return density.chain(tables.map(tables.sequence(2, count), function()
    return rho
  end))
end

local function fishing_term(layout, p)
  local total, correlation = 0, likelihood.fishing_correlation(layout, p)
  local log_sds = tables.map(layout.fishing, function(group)
    return p.log_fishing_sd[group.sd.key]
  end)
  for year = layout.first + 1, layout.last do
    local steps = tables.map(layout.fishing, function(group)
      return p.log_f[group.keys[year]] - p.log_f[group.keys[year - 1]]
    end)
    total = total + density.of(steps, log_sds, correlation, layout.settings.fishing.heavy_tails or 0)
  end
  return total
end

local function process_term(layout, p, stock, ages)
  local total = 0
  local log_sds = tables.map(ages, function(age)
    return p.log_process_sd[layout.process_sd[age].key]
  end)
  for year = layout.first + 1, layout.last do
    local errors = tables.map(ages, function(age)
      return stock[year].log_n[age] - population.expected_log_numbers(layout, p, stock, year, age)
    end)
    total = total + density.of(errors, log_sds, density.independent, layout.settings.process_heavy_tails or 0)
  end
  return total
end

-- Log numbers about those of the age before, less its Z, with an sd of 1: about that of recruitment.
local function unseen_term(layout, now)
  local errors, log_sds = {}, {}
  for position, age in ipairs(layout.unseen_ages) do
    errors[position], log_sds[position] = now.log_n[age] - now.log_n[age - 1] + now.z[age - 1], 0
  end
  return errors[1] and density.of(errors, log_sds, density.independent, 0)
end

---The correlation of a fleet's errors at some of its ages.
---@param fleet shoal.ObservedFleet
---@param p table
---@param ages integer[]
---@return shoal.Correlation
function likelihood.correlation(fleet, p, ages)
  if fleet.correlation == "independent" then
    return density.independent
  elseif fleet.correlation == "ar1" then
    return density.chain(tables.map(tables.sequence(2, #ages), function(position)
      return quantities.correlation(fleet, p, ages[position - 1], ages[position])
    end))
  end
  return density.general(tables.map(ages, function(older, row)
    return tables.map({ table.unpack(ages, 1, row) }, function(younger)
      return quantities.correlation(fleet, p, younger, older)
    end)
  end))
end

---The mean and the log sd of a log observation.
---@param layout shoal.StateSpaceLayout
---@param p table
---@param inputs table
---@param fleet shoal.ObservedFleet
---@param now shoal.StockYear
---@param cell shoal.ObservedCell
---@return number mean
---@return number log_sd
function likelihood.expected(layout, p, inputs, fleet, now, cell)
  local mean, q, power =
    population.log_seen(layout, fleet, now, cell.age, inputs), fleet.q[cell.age], fleet.power[cell.age]
  mean = power and exp(p.log_power[power.key]) * mean or mean
  mean = q and mean + p.log_q[q.key] or mean
  mean = cell.multiplier and mean - p.log_catch_multiplier[cell.multiplier.key] or mean
  if not cell.sd then
    return mean, 0.5 * log(cell.weight)
  end
  local log_sd = quantities.log_sigma(p, cell.sd, cell.link, mean)
  return mean, cell.weight and log_sd - 0.5 * log(cell.weight) or log_sd
end

local function fleet_term(layout, p, inputs, stock, fleet)
  local total, correlations, observed = 0, {}, inputs.observed[fleet.name]
  for _, row in ipairs(fleet.rows) do
    local errors, log_sds, pattern = {}, {}, table.concat(row.ages, " ")
    for position, cell in ipairs(row.cells) do
      local mean, log_sd = likelihood.expected(layout, p, inputs, fleet, stock[row.year], cell)
      errors[position] = cell.missing and p.missing_error[cell.missing] or observed[row.year][cell.age] - mean
      log_sds[position] = log_sd
    end
    correlations[pattern] = correlations[pattern] or likelihood.correlation(fleet, p, row.ages)
    total = total + density.of(errors, log_sds, correlations[pattern], fleet.heavy_tails)
  end
  return total
end

---@param layout shoal.StateSpaceLayout
---@param p table the parameters and random effects
---@param inputs? table by default, the layout's
---@return table terms
---@return table derived
function likelihood.evaluate(layout, p, inputs)
  inputs = inputs or layout.inputs
  local stock = population.years(layout, p, inputs)
  local terms = {
    fishing = fishing_term(layout, p),
    recruitment = process_term(layout, p, stock, { layout.ages[1] }),
    survival = process_term(layout, p, stock, { table.unpack(layout.ages, 2) }),
    unseen_cohorts = unseen_term(layout, stock[layout.first]),
    observations = {},
  }
  for _, fleet in ipairs(layout.fleets) do
    terms.observations[fleet.name] = fleet_term(layout, p, inputs, stock, fleet)
  end
  return terms, quantities.of(layout, p, stock)
end

return likelihood
