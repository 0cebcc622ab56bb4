local api = require "shoal.internal.base.api"
local storage = require "shoal.internal.model.storage"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.model.load",
  summary = "Reads a model that model:save wrote. It gives the same results to the bit, but cannot be refitted.",
  arguments = { { "path", types.text, required = true, meaning = "The JSON file." } },
  returns = "shoal.Model",
  run = storage.load,
}
