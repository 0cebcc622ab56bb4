local advice = require "shoal.internal.output.advice"
local api = require "shoal.internal.base.api"
local forecast = require "shoal.internal.evaluation.forecast"
local options = require "shoal.internal.evaluation.forecast.options"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.advise",
  summary = "Applies a procedure to observed data, with the code that an evaluation uses.",
  fields = tables.join({
    { "year", types.year, required = true, meaning = "The year to set the TAC for." },
    {
      "since",
      types.year,
      meaning = "The year of the procedure's first decision. Needed when it has a memory or an open reference period, "
        .. "or does not decide every year.",
    },
    {
      "stock",
      forecast.stock_type,
      meaning = "An age-based assessment or model, for now:stock() and the catch options. It is forecast with the "
        .. "procedure's assumptions, unless it comes from shoal.assessed_stock.",
    },
    { "options", options.type, meaning = "More catch options, each with a name and one target." },
  }, advice.fields),
  returns = "shoal.Advice",
  outputs = tables.join(advice.outputs, {
    {
      "options",
      types.list(types.anything),
      meaning = "With a `stock`, the catch options. Each has its `name`, what a year of shoal.forecast has, "
        .. "and as shares `spawning_biomass_change` and `tac_change`.",
    },
  }),
  run = advice.advise,
}
