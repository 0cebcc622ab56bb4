local api = require "shoal.internal.base.api"
local ices = require "shoal.internal.evaluation.forecast.ices"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.ices_tac",
  summary = "Applies the ICES advice rule to a stock. Returns the TAC, the mean F that it is forecast to give, and "
    .. 'what set it: "target", "reduced", "constraint" or "b_lim".',
  arguments = {
    { "stock", types.value("assessed stock"), required = true, meaning = "From now:stock() or shoal.assessed_stock." },
    { "parameters", ices.type, required = true, meaning = "A table, or a rule's `p`, which may hold others too." },
  },
  returns = "number",
  unchecked = ices.checked_tac,
}
