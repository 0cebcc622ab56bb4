-- Indicators: summaries of the surveys, computed for each decision and handed to the rule in `now`.
local api = require "shoal.internal.base.api"
local indicator = require "shoal.internal.evaluation.indicator"
local types = require "shoal.internal.base.types"

local parameters = types.map(types.name, types.anything)

return api.namespace("shoal.indicator", {
  level = {
    summary = "The mean of each survey's latest years, relative to its reference period, averaged over the surveys.",
    fields = indicator.level_fields,
    returns = "shoal.Indicator",
    unchecked = indicator.level,
  },
  slope = {
    summary = "The least-squares slope of each survey's log index in its latest years, averaged over the surveys.",
    fields = indicator.slope_fields,
    returns = "shoal.Indicator",
    unchecked = indicator.slope,
  },
  parameters = {
    summary = "A procedure's parameters, with `reference`, `surveys` and `weights` added for an indicator's `from`.",
    arguments = { { "own", parameters, default = {}, meaning = "The rule's own, and other defaults for those three." } },
    returns = "table",
    run = indicator.parameters,
  },
  check_scale = {
    summary = "A procedure's `check` that refuses to average several surveys without `reference` years.",
    arguments = {
      { "p", parameters, required = true, meaning = "The procedure's parameters." },
      {
        "surveys",
        types.list(types.name, { may_be_empty = true }),
        required = true,
        meaning = "The names of all the surveys.",
      },
    },
    run = indicator.check_scale,
  },
})
