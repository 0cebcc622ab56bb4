-- The catch-at-age fit at a decision: without standard errors, and from the last fit.
local layouts = require "shoal.internal.assessment.catch_at_age.layout"
local parameters_of = require "shoal.internal.assessment.catch_at_age.parameters"
local tables = require "shoal.internal.base.tables"

local tolerance = 0.01 -- of the last Newton step, in standard errors

---@param record fun(layout: table, parameters: table): shoal.Problem
---@param settings table of a fit without random effects
---@param warm table<string, number> the last fit's parameters, by label
---@return shoal.Refitted? past nil if the search does not converge
return function(record, settings, warm)
  local layout = layouts.new(settings)
  local problem = record(layout, parameters_of(layout))
  local start = tables.map(problem.elements, function(element)
    return math.max(element.lower, math.min(warm[element.label] or element.start, element.upper))
  end)
  local x, verdict = problem:minimise(
    start,
    { last_phase_only = true, quick = true, tolerance = tolerance, iterations = settings.iterations }
  )
  local best = {}
  for position, element in ipairs(problem.elements) do
    local is_unbounded = x[position] > element.lower and x[position] < element.upper
    if not verdict.converged or element.name == "log_unfished_recruits" and not is_unbounded then
      return nil
    end
    best[element.label] = x[position]
  end
  local found = problem:some_values(x, { "numbers", "fishing_mortality_at_age" })
  return { numbers = found.numbers, fishing_mortality = found.fishing_mortality_at_age, warm = best }
end
