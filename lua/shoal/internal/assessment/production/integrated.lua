-- What the production assessment adds when it integrates out its process errors. The random effects are the states,
-- log(B / K), so that their Hessian is banded. q and sigma then have no closed form, and are parameters.
local maths = require "shoal.internal.base.math"
local random_effects = require "shoal.internal.assessment.random_effects"
local tables = require "shoal.internal.base.tables"

local log, lowest_sigma = maths.log, random_effects.lowest_sd

local integrated = {}

---The parameters that a user does not see.
integrated.workings = { "log_depletion", "log_unfished_index", "index_sigma", "process_sd_over_catch" }

-- The process errors' sd is sought in this range of multiples of the largest catch.
local lowest_sd, highest_sd = 0.005, 100

local function highest(series)
  local found = 0
  for _, value in pairs(series) do
    found = math.max(found, value)
  end
  return found
end

---In place of those of the penalised fit's errors.
---@param settings table
---@param years table
---@return table
function integrated.parameters(settings, years)
  local levels, sigmas = {}, {}
  for _, index in ipairs(settings.indices) do
    levels[index.name] = not index.q and log(highest(index.values)) or nil
    sigmas[index.name] = not index.sigma and 0.2 or nil
  end
  local sd = { start = 0.5, lower = lowest_sd, upper = highest_sd, spread = 0.4 }
  return {
    log_depletion = { start = log(0.7), over = years.observed, random = true, spread = 0 },
    late_deviation = years.unobserved[1] and { start = 0, over = years.unobserved, random = true, spread = 0 },
    log_unfished_index = next(levels) and { start = levels, spread = 0.5 },
    index_sigma = next(sigmas) and { start = sigmas, lower = lowest_sigma, upper = 5, spread = 0.15 },
    process_sd_over_catch = settings.process_error.sd == "estimate" and sd or nil,
  }
end

---What makes the sum of squared errors a density of the states: log(sd) less the Jacobian, log(B).
---@param years table
---@param biomass table<integer, number>
---@param sd number
---@return number
function integrated.normaliser(years, biomass, sd)
  return maths.sum(tables.map(years.observed, function(year)
    return log(sd / biomass[year + 1])
  end))
end

---What the data cannot tell apart.
---@param settings table
---@param outputs table with the workings
---@return string[]
function integrated.cautions(settings, outputs)
  local estimate, se, cautions = outputs.estimate, outputs.se, {}
  if estimate.process_sd_over_catch then
    local lowest = estimate.process_sd_over_catch <= lowest_sd and estimate.process_sd or 0
    local text = random_effects.near_zero("the sd of the process errors", estimate.process_sd, se.process_sd, lowest)
    cautions[1] = text and text .. ". Observation error may explain all the misfit: try fixed values of the sd"
  end
  for _, index in ipairs(settings.indices) do
    local name = index.name
    local text = not index.sigma
      and index.additional_sd == 0
      and random_effects.near_zero(
        ("the sigma of '%s'"):format(name),
        estimate.sigma[name],
        se.sigma[name],
        lowest_sigma
      )
    cautions[#cautions + 1] = text
        and text .. ". The data do not separate process from observation error: give it a sigma or an additional_sd"
      or nil
  end
  return cautions
end

return integrated
