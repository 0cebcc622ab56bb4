-- The kernels that summarise replicates, for a list of numbers.
local api = require "shoal.internal.base.api"
local lists = require "shoal.internal.evaluation.statistics.lists"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local values_field =
  { "values", types.list(types.number()), required = true, meaning = "One number for each replicate." }
local estimate_outputs = {
  { "estimate", types.number(), meaning = "The result." },
  { "se", types.number(), meaning = "Its Monte Carlo error." },
}

return api.namespace("shoal.stats", {
  distribution = {
    summary = "A median, another quantile or the mean, with the interval of the values.",
    fields = {
      values_field,
      {
        "estimate",
        types.either(types.choice { "median", "mean" }, types.proportion),
        default = "median",
        meaning = "Or a quantile, such as 0.1.",
      },
      {
        "interval",
        types.number { above = 0, below = 1 },
        default = 0.8,
        meaning = "The share between `lower` and `upper`.",
      },
      {
        "quantiles",
        types.choice { "type7", "order" },
        default = "type7",
        meaning = "R's default, or ordered values.",
      },
    },
    returns = "table",
    outputs = tables.join(estimate_outputs, {
      { "lower", types.number(), meaning = "The lower end of the interval." },
      { "upper", types.number(), meaning = "The upper end." },
    }),
    run = lists.distribution,
  },
  probability = {
    summary = "The share of the values that are strictly below, above or between limits.",
    fields = {
      values_field,
      { "below", types.number(), meaning = "The upper limit." },
      { "above", types.number(), meaning = "The lower limit." },
    },
    returns = "table",
    outputs = estimate_outputs,
    run = lists.probability,
  },
  aav = {
    summary = "The average annual variation: the mean of |X(y) - X(y-1)| / X(y-1).",
    fields = {
      {
        "values",
        types.list(types.non_negative),
        required = true,
        meaning = "In consecutive years, from the one before the first change.",
      },
      { "from_zero", types.non_negative, default = 1, meaning = "What a rise from zero counts as." },
    },
    returns = "number",
    run = lists.aav,
  },
})
