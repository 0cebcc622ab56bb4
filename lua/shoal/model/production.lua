local api = require "shoal.internal.base.api"
local model = require "shoal.internal.model"
local production = require "shoal.internal.model.production"

return api.define {
  name = "shoal.model.production",
  summary = "An operating model of biomass alone: B' = B + r/p B (1 - (B/K)^p) - catch + error.",
  fields = production.schema.fields,
  returns = "shoal.Model",
  unchecked = function(input)
    return model.new(production, input)
  end,
}
