local api = require "shoal.internal.base.api"
local results = require "shoal.internal.output.results"

return api.define {
  name = "shoal.evaluate",
  summary = "Runs every procedure under every trial, with the same random numbers, and computes the statistics.",
  fields = results.design_fields,
  returns = "shoal.Results",
  run = results.evaluate,
}
