local age_structured = require "shoal.internal.model.age_structured"
local api = require "shoal.internal.base.api"
local model = require "shoal.internal.model"

return api.define {
  name = "shoal.model.age_structured",
  summary = "An operating model of numbers at age.",
  fields = age_structured.schema.fields,
  returns = "shoal.Model",
  unchecked = function(input)
    return model.new(age_structured, input)
  end,
}
