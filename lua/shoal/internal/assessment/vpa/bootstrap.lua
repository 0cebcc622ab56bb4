-- A conditional bootstrap of the survey residuals: for the bias of the survivors, and for an ensemble.
local errors = require "shoal.internal.base.errors"
local context = require "shoal.internal.base.context"
local exact = require "shoal.internal.base.math"
local native = require "shoal.native.tape"
local tables = require "shoal.internal.base.tables"

local bootstrap = {}

-- Residuals are smaller than the errors, by the degrees of freedom that the fit has used.
local function inflation(plan)
  local count, used = 0, #plan.estimated
  for _, survey in ipairs(plan.surveys) do
    count, used = count + #survey.counted, used + survey.catchabilities
  end
  return math.sqrt(count / (count - used))
end

---@param plan { estimated: integer[], surveys: { counted: shoal.SurveyPoint[], catchabilities: integer }[] }
---@param fits { residuals: table<shoal.SurveyPoint, number> }[]
---@param seed integer
---@param number integer
---@param taken integer how many draws the random start of the same number has used
---@return number[][] logs of each survey's counted values
function bootstrap.resample(plan, fits, seed, number, taken)
  local logs, scale, draws = {}, inflation(plan), 0
  for position, survey in ipairs(plan.surveys) do
    local residuals = fits[position].residuals
    logs[position] = tables.map(survey.counted, function(point)
      draws = draws + 1
      local uniform = native.uniform(seed, draws <= taken and -number or number, draws)
      local drawn = survey.counted[1 + math.floor(uniform * #survey.counted)]
      return point.log - residuals[point] + scale * residuals[drawn]
    end)
  end
  return logs
end

local function is_inside(x, elements)
  for index, element in ipairs(elements) do
    if x[index] == element.lower or x[index] == element.upper then
      return false
    end
  end
  return true
end

local function summarise(problem, best, refits)
  local found = { bias = {}, cv = {} }
  for index, element in ipairs(problem.elements) do
    if element.name == "log_survivors" then
      local total, squares = 0, 0
      for _, x in ipairs(refits) do
        local ratio = exact.exp(x[index] - best[index])
        total, squares = total + ratio, squares + ratio * ratio
      end
      found.bias[element.key] = total / #refits - 1
      found.cv[element.key] = math.sqrt(math.max(0, squares * #refits / (total * total) - 1))
    end
  end
  return found
end

---@param problem shoal.Problem whose data are the logs of each survey's counted values
---@param best number[] its minimum
---@param plan shoal.VpaPlan
---@param fits shoal.SurveyFit[] at the minimum
---@param settings { seed: integer, starts: integer, iterations: integer }
---@return fun(number: integer): number[]? refit the minimum for that resample; nil if it fails or reaches a bound
function bootstrap.refitter(problem, best, plan, fits, settings)
  return function(number)
    local taken = number > 1 and number <= settings.starts and #problem.elements or 0
    problem:set(bootstrap.resample(plan, fits, settings.seed, number, taken))
    local x, verdict = problem:minimise(best, { warm = true, quick = true, iterations = settings.iterations })
    return verdict.converged and is_inside(x, problem.elements) and x or nil
  end
end

---Takes the arguments of bootstrap.refitter, with the number of `bootstraps` among the settings.
---@return { bias: shoal.AtAge, cv: shoal.AtAge, failed: integer }
function bootstrap.bias(problem, best, plan, fits, settings)
  local refits, refit = {}, bootstrap.refitter(problem, best, plan, fits, settings)
  for number = 1, settings.bootstraps do
    refits[#refits + 1] = refit(number)
  end
  local failed = settings.bootstraps - #refits
  if failed > settings.bootstraps / 2 then
    errors.raise("the VPA's bias cannot be estimated: %d of %d bootstrap fits failed", failed, settings.bootstraps)
  elseif failed > 0 then
    local text = "%s%d of the VPA's %d bootstrap fits failed, and are left out of its bias correction"
    context.warn(text, errors.prefix(errors.place()), failed, settings.bootstraps)
  end
  return tables.merge(summarise(problem, best, refits), { failed = failed })
end

return bootstrap
