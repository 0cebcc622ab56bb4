local advice = require "shoal.internal.output.advice"
local api = require "shoal.internal.base.api"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.replay",
  summary = "Applies a procedure year after year to past survey values, or to assumed future ones.",
  fields = tables.join({
    { "years", types.range, required = true, meaning = 'The years to set TACs for, such as "2012-2025".' },
    { "name", types.name, meaning = "Names the scenario. By default, the procedure's name." },
  }, advice.fields),
  returns = "shoal.Replay",
  outputs = {
    { "tac", types.by_year(types.non_negative), meaning = "The advice of each year." },
    {
      "advice",
      types.by_year(types.record(advice.outputs)),
      meaning = "Each year's working, as shoal.advise gives it.",
    },
  },
  run = advice.replay,
}
