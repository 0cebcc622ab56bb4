local api = require "shoal.internal.base.api"
local goals = require "shoal.internal.evaluation.search.goal"
local optimise = require "shoal.internal.evaluation.search.optimise"
local types = require "shoal.internal.base.types"

local goal_fields = {
  {
    "parameters",
    types.map(types.name, types.list(types.number())),
    required = true,
    meaning = "The lowest and highest value of each parameter to search, by name.",
  },
  {
    "whole",
    types.list(types.name, { may_be_empty = true }),
    default = {},
    meaning = "Those of them that must be whole numbers.",
  },
  { "maximise", goals.statistic_type, meaning = "The statistic to make as high as possible, or its name." },
  { "minimise", goals.statistic_type, meaning = "Or the one to make as low as possible." },
  {
    "margin",
    types.non_negative,
    default = 0,
    unit = "standard errors",
    meaning = "The room that the search leaves on each criterion, so that it also holds on a fresh seed.",
  },
  { "candidates", types.integer { min = 4 }, meaning = "In each generation. By default 8, plus 4 for each parameter." },
  { "generations", types.integer { min = 1 }, default = 100, meaning = "The most to run." },
  {
    "tolerance",
    types.number { above = 0, below = 1 },
    default = 0.001,
    meaning = "The search ends when all candidates agree to this share of the statistic or of each range, "
      .. "or when 20 generations improve the best by less.",
  },
  { "check_seed", types.integer { min = 0 }, meaning = "The fresh seed. By default the design's, plus 1." },
  {
    "if_infeasible",
    types.choice { "stop", "nearest" },
    default = "stop",
    meaning = "When no candidate meets the criteria: stop, or warn and take the one that misses them least.",
  },
}

return api.define {
  name = "shoal.optimise",
  summary = "Finds the values of several parameters that make one statistic best while the design's criteria are met, "
    .. "and checks them on a fresh seed. Returns the best procedure, and a report.",
  arguments = goals.arguments("What to search, and for what.", goal_fields),
  returns = "shoal.Procedure, table",
  outputs = {
    { "verdict", types.text, meaning = "In the report: the outcome in words." },
    { "parameters", types.map(types.name, types.number()), meaning = "The best values." },
    { "reached", types.number(), meaning = "The statistic's estimate there." },
    { "reached_se", types.number(), meaning = "The estimate's Monte Carlo error." },
    { "rows", types.anything, meaning = "The estimates of that statistic and of those with criteria, in a list." },
    { "feasible", types.boolean, meaning = "Whether the criteria were met in the search, with the margin." },
    { "converged", types.boolean, meaning = "Whether the search ended before `generations` ran out." },
    { "on_bounds", types.list(types.name), meaning = "The parameters that ended within 1% of an end of their range." },
    { "check", types.anything, meaning = "On the fresh `seed`: `reached`, `rows`, and whether all criteria `passed`." },
    { "evaluations", types.integer(), meaning = "The number of candidates simulated." },
  },
  run = optimise.run,
}
