local api = require "shoal.internal.base.api"
local grid = require "shoal.internal.evaluation.search.grid"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.grid",
  summary = "A list of a procedure's variants, one for every combination of some parameters' values.",
  fields = {
    { "procedure", types.value("procedure"), required = true, meaning = "The procedure to vary." },
    {
      "parameters",
      types.map(types.name, types.list(types.anything)),
      required = true,
      meaning = "The values of each parameter, by name. The last name in the alphabet varies fastest.",
    },
    {
      "name",
      types.callback,
      meaning = 'function(p), which names a variant from its parameters. By default, as in "slope gain=0.5 years=3".',
    },
  },
  returns = "shoal.Procedure[]",
  run = grid.variants,
}
