-- A candidate management procedure: indicators, a rule, and limits on what the rule may set.
local api = require "shoal.internal.base.api"
local procedure = require "shoal.internal.evaluation.procedure"

return api.define {
  name = "shoal.procedure",
  summary = "A rule that sets each year's TAC from the surveys.",
  fields = procedure.fields,
  returns = "shoal.Procedure",
  run = procedure.new,
}
