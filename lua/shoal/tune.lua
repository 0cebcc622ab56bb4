local api = require "shoal.internal.base.api"
local goals = require "shoal.internal.evaluation.search.goal"
local tune = require "shoal.internal.evaluation.search.tune"
local types = require "shoal.internal.base.types"

local goal_fields = {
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
}

return api.define {
  name = "shoal.tune",
  summary = "Finds the value of one parameter at which a statistic meets a target. "
    .. "Returns the tuned procedure, and a report.",
  arguments = goals.arguments("What to tune, and to what.", goal_fields),
  returns = "shoal.Procedure, table",
  outputs = {
    { "value", types.number(), meaning = "In the report: the tuned value." },
    { "se", types.number(), meaning = "Its Monte Carlo error, if the statistic has a slope there." },
    { "reached", types.number(), meaning = "The statistic's estimate at that value." },
    { "reached_se", types.number(), meaning = "The estimate's Monte Carlo error." },
    { "crossed", types.boolean, meaning = "Whether the target lay between the two ends." },
    { "evaluations", types.integer(), meaning = "The number of simulations." },
  },
  run = tune.run,
}
