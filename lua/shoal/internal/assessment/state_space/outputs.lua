-- The intervals of a state-space fit, and its fit to the observations.
local exact = require "shoal.internal.base.math"
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local population = require "shoal.internal.assessment.state_space.population"
local quantities = require "shoal.internal.assessment.state_space.quantities"

local outputs = {}

local function combine(first, second, operation)
  if type(first) ~= "table" then
    return operation(first, second)
  end
  local combined = {}
  for key, branch in pairs(first) do
    combined[key] = combine(branch, second[key], operation)
  end
  return combined
end

local function cv(estimate, se)
  return estimate == 0 and 0 or se / estimate
end

local function limit(errors)
  return function(estimate, se)
    return estimate * exact.exp(errors * cv(estimate, se))
  end
end

---Adds `cv`, `lower` and `upper`. The intervals are two standard errors either side on the log scale, as SAM's are.
---@param fit table with `estimate` and `se`
function outputs.add_intervals(fit)
  for field, operation in pairs { cv = cv, lower = limit(-2), upper = limit(2) } do
    fit[field] = {}
    for _, name in ipairs(quantities.of_stock) do
      fit[field][name] = combine(fit.estimate[name], fit.se[name], operation)
    end
  end
end

local function compare(layout, p, stock, fleet)
  local fit = { observed = {}, fitted = {}, residual = {}, sd = {} }
  for _, row in ipairs(fleet.rows) do
    for _, cell in ipairs(row.cells) do
      local mean, log_sd = likelihood.expected(layout, p, layout.inputs, fleet, stock[row.year], cell)
      local value = not cell.missing and fleet.values[row.year][cell.age]
      local entry = value
        and { observed = value, fitted = exact.exp(mean), residual = exact.log(value) - mean, sd = exact.exp(log_sd) }
      for name, number in pairs(entry or {}) do
        if fleet.kind == "index" then
          fit[name][row.year] = number
        else
          fit[name][row.year] = fit[name][row.year] or {}
          fit[name][row.year][cell.age] = number
        end
      end
    end
  end
  return fit
end

---Adds `observation_fit` and `index_fit`.
---@param fit table
---@param layout shoal.StateSpaceLayout
---@param p table the parameters and random effects
function outputs.add_fits(fit, layout, p)
  local stock = population.years(layout, p, layout.inputs)
  fit.observation_fit, fit.index_fit = {}, {}
  for _, fleet in ipairs(layout.fleets) do
    fit[fleet.kind == "index" and "index_fit" or "observation_fit"][fleet.name] = compare(layout, p, stock, fleet)
  end
end

return outputs
