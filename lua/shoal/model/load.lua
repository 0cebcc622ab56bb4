local registry = require "shoal.internal.base.registry"
local storage = require "shoal.internal.model.storage"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.model.load",
  summary = "Reads a model that model:save wrote. It gives the same results to the bit, but cannot be refitted.",
  arguments = { { "path", types.text, required = true, meaning = "The JSON file." } },
  returns = "shoal.Model",
}

---@param ... string the path
---@return shoal.Model
return function(...)
  return storage.load(declaration:check_arguments(...))
end
