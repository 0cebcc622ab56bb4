local api = require "shoal.internal.base.api"
local custom = require "shoal.internal.model.custom"
local model = require "shoal.internal.model"

return api.define {
  name = "shoal.model.custom",
  summary = "An operating model written in Lua.",
  fields = custom.schema.fields,
  returns = "shoal.Model",
  unchecked = function(input)
    return model.new(custom, input)
  end,
}
