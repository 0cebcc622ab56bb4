local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local goals = require "shoal.internal.evaluation.search.goal"
local limits = require "shoal.internal.evaluation.statistics.limits"
local registry = require "shoal.internal.base.registry"
local root = require "shoal.internal.evaluation.search.root"
local statistics = require "shoal.internal.evaluation.statistics"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local goal_type = types.record(tables.join(goals.fields, {
  { "parameter", types.name, required = true, meaning = "The name of the parameter to tune." },
  { "between", types.list(types.number()), required = true, meaning = "Its lowest and highest value." },
  { "statistic", goals.statistic_type, required = true, meaning = "A statistic, or its name." },
  { "target", types.number(), required = true, meaning = "What the statistic's estimate should be." },
  {
    "side",
    types.choice { "at_most", "at_least" },
    meaning = "The side of the target to end on. By default that of the statistic's criterion, "
      .. 'or else "at_most" for probabilities and counts and the nearer side for others.',
  },
  { "tolerance", types.positive, meaning = "How closely to find the parameter. By default, 1/10,000 of `between`." },
  {
    "if_not_crossed",
    types.choice { "stop", "nearest" },
    default = "stop",
    meaning = "When both ends of `between` are on one side of the target: stop, or warn and take the nearer end.",
  },
}))

local declaration = registry.declare {
  name = "shoal.tune",
  summary = "Finds the value of one parameter at which a statistic meets a target. "
    .. "Returns the tuned procedure, and a report.",
  arguments = {
    goals.design_argument,
    { "goal", goal_type, required = true, meaning = "What to tune, and to what." },
  },
  returns = "shoal.Procedure, table",
  outputs = {
    { "value", types.number(), meaning = "In the report: the tuned value." },
    { "se", types.number(), meaning = "Its Monte Carlo error, if the statistic has a slope there." },
    { "reached", types.number(), meaning = "The statistic's estimate at that value." },
    { "reached_se", types.number(), meaning = "The estimate's Monte Carlo error." },
    { "crossed", types.boolean, meaning = "Whether the target lay between the two ends." },
    { "evaluations", types.integer(), meaning = "The number of simulations." },
  },
}

local function resolve(fields, goal)
  goals.resolve(fields, goal, declaration:at())
  goal.statistic = goals.chosen(goal.statistic, fields.statistics, declaration:at("statistic"))
  goals.check_parameter(goal.procedure, goal.parameter, declaration:at("parameter"))
  goals.check_bounds(goal.between, declaration:at("between"))
  local criterion = values.fields(goal.statistic)
  goal.side = goal.side
    or criterion.at_least and "at_least"
    or (criterion.at_most or statistics.form(goal.statistic) ~= "distribution") and "at_most"
    or nil
  goal.tolerance = goal.tolerance or (goal.between[2] - goal.between[1]) / 1e4
end

-- Above 0 on the high side of the target. An estimate equal to the target is on the side that was asked for.
local function excess(goal, estimate)
  local is_high = goal.side == "at_least" and estimate >= limits.just_below(goal.target)
    or estimate > limits.just_above(goal.target)
  return (is_high and 1 or -1) * math.max(math.abs(estimate - goal.target), 1e-300)
end

local function evaluate(design, goal, x)
  local procedure = goal.procedure:with { parameters = { [goal.parameter] = x } }
  local setting = goals.show { [goal.parameter] = x }
  local row = goals.estimates(design, { procedure }, "Tuning: " .. setting)[1][1]
  if row.estimate ~= row.estimate then
    types.fail(declaration:at("statistic"), "'%s' is NaN at %s", goal.statistic.name, setting)
  end
  return { x = x, y = excess(goal, row.estimate), estimate = row.estimate, se = row.se, procedure = procedure }
end

local function nearer(first, second)
  return math.abs(first.y) <= math.abs(second.y) and first or second
end

local function report_out_of_reach(goal, low, high)
  local form = "%s is not crossed: statistic '%s' goes from %.6g at %s = %.6g to %.6g at %.6g"
  local target = errors.show(goal.target)
  local message = form:format(target, goal.statistic.name, low.estimate, goal.parameter, low.x, high.estimate, high.x)
  if goal.if_not_crossed == "stop" then
    types.fail(declaration:at("target"), "%s. Change `between`", message)
  end
  context.warn("tuning '%s': the target %s. The nearer end is used", goal.procedure.name, message)
end

-- The statistic's error over its slope, from the nearest points on each side that differ by more than that error.
local function parameter_error(points, best)
  if not best.se or best.se == 0 then
    return nil
  end
  table.sort(points, function(a, b)
    return a.x < b.x
  end)
  local function outward(step)
    local index = tables.find(points, best)
    while points[index + step] and math.abs(points[index].estimate - best.estimate) <= best.se do
      index = index + step
    end
    return points[index]
  end
  local left, right = outward(-1), outward(1)
  local se = best.se * math.abs((right.x - left.x) / (right.estimate - left.estimate))
  return se < math.huge and se or nil
end

local function search(design, goal)
  if context.checks_only then
    local title = ("a tuning of %s, which repeats this some ten times"):format(goal.parameter)
    goals.describe(title, design)
    local x = goal.procedure.parameters[goal.parameter] or (goal.between[1] + goal.between[2]) / 2
    return {
      procedure = goal.procedure:with { parameters = { [goal.parameter] = x } },
      x = x,
      y = 0,
      estimate = goal.target,
      se = 0,
    }, {}
  end
  local points = {}
  local function at(x)
    table.insert(points, evaluate(design, goal, x))
    return points[#points]
  end
  local low, high = at(goal.between[1]), at(goal.between[2])
  if (low.y > 0) == (high.y > 0) then
    report_out_of_reach(goal, low, high)
    return nearer(low, high), points, false
  end
  local first, second = root.narrow(at, low, high, goal.tolerance)
  if goal.side then
    return (first.y > 0) == (goal.side == "at_least") and first or second, points, true
  end
  return nearer(first, second), points, true
end

local function warn_of_jump(goal, best)
  local allowed = math.max(3 * (best.se or 0), 0.01 * math.abs(goal.target))
  if math.abs(best.y) > allowed and goal.target ~= 0 then
    local message = "tuning '%s': statistic '%s' jumps past its target of %.6g, and is %.6g at %s = %.6g"
    context.warn(message, goal.procedure.name, goal.statistic.name, goal.target, best.estimate, goal.parameter, best.x)
  end
end

-- The target is the criterion here. One outside 0 to 1 is none for a probability.
local function review(design, goal, best)
  if statistics.form(goal.statistic) ~= "probability" or (goal.target >= 0 and goal.target <= 1) then
    local criterion = tables.merge({ at_most = false, at_least = false }, { [goal.side] = goal.target })
    goals.review(design, best.procedure, { goal.statistic:with(criterion) })
  end
end

---@param ... table the design and the goal
---@return shoal.Procedure, table
return function(...)
  local fields, goal = declaration:check_arguments(...)
  resolve(fields, goal)
  local design = goals.design(fields, goal, { goal.statistic }, declaration:at())
  local best, points, crossed = search(design, goal)
  if crossed then
    warn_of_jump(goal, best)
  end
  if goal.side and not context.checks_only then
    review(design, goal, best)
  end
  local report = {
    procedure = goal.procedure.name,
    trial = goal.trial.name,
    statistic = goal.statistic.name,
    parameter = goal.parameter,
    target = goal.target,
    value = best.x,
    se = context.checks_only and 0 or crossed and parameter_error(points, best) or nil,
    crossed = crossed,
    reached = best.estimate,
    reached_se = best.se,
    evaluations = #points,
    replicates = design.settings.replicates,
    seed = design.settings.seed,
  }
  table.insert(context.tunings, tables.merge(report, { between = goal.between, side = goal.side }))
  return best.procedure, report
end
