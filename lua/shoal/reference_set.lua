local api = require "shoal.internal.base.api"
local reference_set = require "shoal.internal.model.reference_set"

return api.define {
  name = "shoal.reference_set",
  summary = "Trials whose replicates are pooled by weight, and reported like one trial.",
  fields = reference_set.fields,
  returns = "shoal.ReferenceSet",
  unchecked = reference_set.new,
}
