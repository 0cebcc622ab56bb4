-- The random numbers of an evaluation, by their address.
local api = require "shoal.internal.base.api"
local draws = require "shoal.internal.evaluation.draws"
local types = require "shoal.internal.base.types"

local fields = {
  {
    "stream",
    types.name,
    required = true,
    meaning = 'The name of the process, such as "recruitment" or "survey NAME".',
  },
  { "seed", types.integer { min = 0 }, default = 1, meaning = "As in a design." },
  {
    "replicates",
    types.integer { min = 1, max = 10000000 },
    meaning = "Gives a list, with a draw for each of this many replicates.",
  },
  { "replicate", types.integer { min = 1 }, default = 1, meaning = "The replicate, or the first of them." },
  { "year", types.year, default = 0, meaning = "Each year has its own draw." },
  { "age", types.integer { min = 0, max = 2147483647 }, default = 0, meaning = "So has each age, or any other index." },
}

return api.namespace("shoal.random", {
  normal = {
    summary = "A standard normal draw. Within a script, the same fields always give the same number.",
    fields = fields,
    returns = "number|number[]",
    run = draws.normal,
  },
  uniform = {
    summary = "A draw between 0 and 1. If a script asks for both kinds with the same fields, "
      .. "the later kind gets its own stream.",
    fields = fields,
    returns = "number|number[]",
    run = draws.uniform,
  },
})
