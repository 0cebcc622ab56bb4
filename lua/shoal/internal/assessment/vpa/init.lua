-- The survey-tuned virtual population analysis.
local bootstrap = require "shoal.internal.assessment.vpa.bootstrap"
local cohorts = require "shoal.internal.assessment.vpa.cohorts"
local declaration = require "shoal.internal.assessment.vpa.fields"
local equations = require "shoal.internal.assessment.vpa.equations"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local inputs = require "shoal.internal.assessment.inputs"
local new_plan = require "shoal.internal.assessment.vpa.plan"
local parameter_lists = require "shoal.internal.fit.parameters"
local past = require "shoal.internal.assessment.past"
local print_past = require "shoal.internal.assessment.past.print"
local problems = require "shoal.internal.fit.problem"
local result = require "shoal.internal.fit.result"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@type shoal.Method
local method = tables.merge(past.method, {
  module = "shoal.internal.assessment.vpa",
  declaration = declaration,
})

local starting_f, log_range = 0.3, 12

-- The numbers that would give the age's mean catch of the last five years.
local function starting_survivors(plan, age)
  local total, first = 0, math.max(plan.first_year, plan.last_year - 4)
  for year = first, plan.last_year do
    total = total + math.max(plan.catch[year][age], plan.catch[year][math.min(age + 1, plan.oldest)])
  end
  local catch = total > 0 and total / (plan.last_year - first + 1) or plan.catch[plan.last_year][plan.oldest]
  return catch / equations.baranov.share_caught(starting_f, plan.m[plan.last_year][age])
end

-- Each ln q is its closed form plus an offset. That is 0 at the minimum, and gives q its full standard error.
local function parameters(plan)
  local start, lower, upper, offsets, spare = {}, {}, {}, {}, -#plan.estimated
  for _, age in ipairs(plan.estimated) do
    start[age] = exact.log(starting_survivors(plan, age))
    lower[age], upper[age] = start[age] - log_range, start[age] + log_range
  end
  for _, survey in ipairs(plan.surveys) do
    spare = spare + #survey.counted - survey.catchabilities
    for _, group in ipairs(survey.groups) do
      offsets[group.label] = group.counts and 0 or nil
    end
  end
  if spare < 1 then
    types.fail(
      declaration:at("data"),
      "has too few survey values for %d survivors and the catchabilities",
      #plan.estimated
    )
  end
  return { log_survivors = { start = start, lower = lower, upper = upper, spread = 2 }, q_offset = { start = offsets } }
end

local function record(plan, data, settings)
  return problems.new({
    parameters = parameters(plan),
    data = tables.map(plan.surveys, function(survey)
      return tables.pluck(survey.counted, "log")
    end),
    objective = function(p, logs)
      local rebuilt = cohorts(plan, p.log_survivors)
      local estimate, _, components =
        past.derive(rebuilt, data, plan.surveys, settings, { logs = logs, offsets = p.q_offset })
      return components, estimate
    end,
  }, declaration:at())
end

-- Moves the estimates to their corrected values. Each keeps its coefficient of variation.
local function rescale(outputs, details, corrected)
  local before = {}
  problems.map(outputs.estimate, function(value, label)
    before[label] = value
  end)
  outputs.se = problems.map(corrected, function(value, label)
    local factor, row = before[label] ~= 0 and value / before[label] or 1, details.loadings[label]
    details.loadings[label] = row and tables.map(row, function(loading)
      return loading * factor
    end)
    return math.sqrt(solve.covariance(details.loadings[label], details.loadings[label]))
  end)
  outputs.estimate = corrected
end

local function find_flaw(outputs)
  if outputs.on_bounds[1] then
    local age = outputs.on_bounds[1]:match("%d+")
    return ("the surveys do not determine the survivors of age %s, which ran to a bound"):format(age)
  end
  for name, sigma in pairs(outputs.components.index and outputs.estimate.sigma or {}) do
    if outputs.components.index[name] and sigma < 1e-6 then
      return ("it fits the survey '%s' exactly, so give that a sigma"):format(name)
    end
  end
end

local function tune(plan, data, settings)
  local problem = record(plan, data, settings)
  local outputs, details = solve.run(problem, settings)
  local best = problem:point(outputs.estimate)
  details.best = best
  local log_survivors, flaw = outputs.estimate.log_survivors, find_flaw(outputs)
  if flaw then
    outputs.converged, outputs.verdict = false, "did not converge: " .. flaw
  end
  for _, working in ipairs { "log_survivors", "q_offset" } do
    outputs.estimate[working], outputs.se[working] = nil, nil
  end
  local _, fits = past.derive(cohorts(plan, log_survivors), data, plan.surveys, settings)
  if settings.bias_correct and outputs.converged then
    outputs.bootstrap = bootstrap.bias(problem, best, plan, fits, settings)
    for age, bias in pairs(outputs.bootstrap.bias) do
      log_survivors[age] = log_survivors[age] - exact.log1p(bias)
    end
    local corrected
    corrected, fits = past.derive(cohorts(plan, log_survivors), data, plan.surveys, settings)
    rescale(outputs, details, corrected)
  end
  outputs.indices = past.indices(plan.surveys, fits)
  return outputs, details
end

function method.assess(settings)
  local stock = past.stock(settings)
  local data = inputs.of(stock)
  past.check(settings, data, declaration)
  local plan = new_plan(settings, data)
  local outputs, details
  if plan.estimated[1] then
    outputs, details = tune(plan, data, settings)
  elseif settings.bias_correct then
    types.fail(declaration:at("bias_correct"), "needs survivors that are estimated")
  else
    outputs, details = past.untuned(cohorts(plan, {}), data, plan.surveys, settings)
  end
  outputs.bootstrap = outputs.bootstrap or false
  return past.new(method, settings, stock, outputs, details)
end

-- What a member's model is made from.
local drawn_quantities = { "numbers", "fishing_mortality_at_age", "spawning_biomass", "recruitment", "q" }

-- Refits are biased as the fit is, so a corrected VPA's are lowered twice: to the fit, and then as it was.
function method.sampler(self, seed)
  local private, data = values.private(self), inputs.of(self.data)
  local settings, bias = private.settings, self.bootstrap and self.bootstrap.bias or {}
  if not private.best then
    errors.raise("the VPA '%s' estimates no survivors, so it has no uncertainty from which to draw members", self.name)
  end
  local plan = new_plan(settings, data)
  local problem = record(plan, data, settings)
  local log_survivors = parameter_lists.by_name(problem.elements, private.best).log_survivors
  local _, fits = past.derive(cohorts(plan, log_survivors), data, plan.surveys, settings)
  local refit = bootstrap.refitter(problem, private.best, plan, fits, tables.merge(settings, { seed = seed }))
  return function(number)
    local x = refit(number)
    for index, element in ipairs(x and problem.elements or {}) do
      x[index] = x[index] - (element.name == "log_survivors" and 2 * exact.log1p(bias[element.key] or 0) or 0)
    end
    return x and problem:some_values(x, drawn_quantities)
  end
end

function method.print(self)
  local title, fit = ("The VPA '%s'"):format(self.name), values.fields(self)
  if values.private(self).estimated[1] then
    result.print_verdict(title, self)
  else
    print(title .. " has given survivors, so nothing is estimated")
  end
  print_past(self)
  if fit.bootstrap then
    local rows = tables.map(tables.keys(fit.bootstrap.bias), function(age)
      return { age, ("%+.1f%%"):format(100 * fit.bootstrap.bias[age]), ("%.2f"):format(fit.bootstrap.cv[age]) }
    end)
    result.print_rows({ "Age", "Bias removed", "Bootstrap CV" }, rows)
  end
end

function method.peel(settings, last_year)
  if next(settings.survivors) then
    types.fail(
      declaration:at("survivors"),
      "holds for the last year only, so a retrospective needs `selectivity` instead"
    )
  end
  return { data = settings.data:up_to(last_year) }
end

return method
