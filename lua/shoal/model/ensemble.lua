local api = require "shoal.internal.base.api"
local ensemble = require "shoal.internal.model.ensemble"

return api.define {
  name = "shoal.model.ensemble",
  summary = "One operating model made of many, such as posterior draws. Replicate i takes member (i - 1) mod n + 1, "
    .. "with that member's parameters, history and reference points.",
  fields = ensemble.schema.fields,
  returns = "shoal.Model",
  unchecked = ensemble.from,
}
