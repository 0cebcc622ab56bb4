local api = require "shoal.internal.base.api"
local capacity = require "shoal.internal.base.capacity"
local designs = require "shoal.internal.evaluation.design"
local trace = require "shoal.internal.evaluation.trace"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.trace",
  summary = "Runs one replicate of a design alone, and prints it year by year. What the rule prints comes first.",
  arguments = {
    { "design", types.record(designs.fields), required = true, meaning = "As for shoal.evaluate." },
    {
      "choice",
      types.record {
        { "trial", types.name, meaning = "By default, the first." },
        { "procedure", types.name, meaning = "By default, the first." },
        {
          "replicate",
          types.integer { min = 1, max = capacity.replicates },
          default = 1,
          meaning = "Its number, as an error message gives it.",
        },
      },
      default = {},
      meaning = "What to follow.",
    },
  },
  returns = "table<string, table<integer, number>>",
  run = trace,
}
