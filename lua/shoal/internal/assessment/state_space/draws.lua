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

-- A log with a larger standard error is on a plateau of the likelihood, as when an sd tends to 0 or no data see a
-- cohort. The curvature there says nothing of how large the value could be, so the members keep its estimate.
local widest =
  { log_process_sd = 1, log_sigma = 1, log_correlation_distance = 1, log_recruitment_b = 1, log_numbers = 3 }

local function kept_positions(self, layout, problem)
  local se, positions = tables.merge(values.fields(self.se), { log_numbers = {} }), {}
  for year, keys in pairs(layout.numbers_key) do
    for age, key in pairs(keys) do
      se.log_numbers[key] = self.cv.numbers[year][age]
    end
  end
  for position, element in ipairs(problem.elements) do
    local name = element.name == "log_recruitment_a" and "log_recruitment_b" or element.name -- a goes with b
    local own = widest[name] and se[name] and (element.key and se[name][element.key] or se[name])
    positions[#positions + 1] = own and own > widest[name] and position or nil
  end
  return positions
end

---@param self shoal.Assessment
---@param layout shoal.StateSpaceLayout
---@param problem shoal.Problem its objective
---@param seed integer
---@return shoal.Sampler
return function(self, layout, problem, seed)
  if not self.positive_definite then
    local text = "the assessment '%s' has no standard errors, so no members can be drawn from it. "
      .. "For the estimate alone, write members = false"
    errors.raise(text, self.name)
  end
  local best = problem:minimise(problem:point(values.private(self).best), { iterations = 0, last_phase_only = true })
  local kept = kept_positions(self, layout, problem)
  local names = tables.filter(drawn_quantities, function(name)
    return problem.quantities[name]
  end)
  return function(number)
    local normals = {}
    for position = 1, #best do
      normals[position] = kernels.draw(true, seed, "members of an assessment", number, 0, position)
    end
    local x = problem:draw(best, normals)
    for _, position in ipairs(kept) do
      x[position] = best[position]
    end
    return problem:some_values(x, names)
  end
end
