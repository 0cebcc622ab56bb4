local api = require "shoal.internal.base.api"
local cross = require "shoal.internal.model.cross"
local trials = require "shoal.internal.model.trials"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.cross",
  summary = "Every combination of some factors' levels, as a list for shoal.trials.",
  fields = {
    {
      "factors",
      types.list(trials.entries_type),
      required = true,
      meaning = "Each is a list of levels, written like trials. Their changes apply in the order of the factors.",
    },
    { "separator", types.text, default = ", ", meaning = "Joins the levels' names, and labels that differ." },
  },
  returns = "table[]",
  run = cross,
}
