-- Joint draws of a state-space fit's parameters and states, from the normal approximation at its estimate.
local errors = require "shoal.internal.base.errors"
local kernels = require "shoal.native.kernels"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

-- What a member's model is made from, where the fit has it.
local drawn_quantities = {
  "numbers",
  "fishing_mortality_at_age",
  "spawning_biomass",
  "recruitment",
  "recruitment_curve",
  "process_sd",
  "q",
  "power",
  "sigma",
  "log_correlation_distance",
  "correlation_factor",
}

-- A log with a larger standard error is on a plateau of the likelihood, as when an sd tends to 0. The curvature there
-- says nothing of how large the value could be, so the members keep its estimate.
local widest = 1
local of_spread = tables.set { "log_process_sd", "log_sigma", "log_correlation_distance" }
local of_curve = tables.set { "log_recruitment_a", "log_recruitment_b" }

local function is_kept(element, se)
  if of_curve[element.name] then
    return (se.log_recruitment_b or 0) > widest
  end
  return of_spread[element.name] and se[element.name][element.key] > widest
end

---@param self shoal.Assessment
---@param problem shoal.Problem its objective
---@param seed integer
---@return shoal.Sampler
return function(self, problem, seed)
  if not self.positive_definite then
    local text = "the assessment '%s' has no standard errors, so no members can be drawn from it. "
      .. "For the estimate alone, write members = false"
    errors.raise(text, self.name)
  end
  local best = problem:minimise(problem:point(values.private(self).best), { iterations = 0, last_phase_only = true })
  local se = values.fields(self.se)
  local names = tables.filter(drawn_quantities, function(name)
    return problem.quantities[name]
  end)
  return function(number)
    local normals = {}
    for position = 1, #best do
      normals[position] = kernels.draw(true, seed, "members of an assessment", number, 0, position)
    end
    local x = problem:draw(best, normals)
    for index, element in ipairs(problem.elements) do
      if not element.random then
        x[index] = is_kept(element, se) and best[index] or math.max(element.lower, math.min(x[index], element.upper))
      end
    end
    return problem:some_values(x, names)
  end
end
