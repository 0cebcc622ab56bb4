local advice = require "shoal.internal.output.advice"
local api = require "shoal.internal.base.api"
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
  }, advice.fields),
  returns = "shoal.Advice",
  outputs = advice.outputs,
  run = advice.advise,
}
