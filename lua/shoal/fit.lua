local api = require "shoal.internal.base.api"
local fit = require "shoal.internal.fit"
local solve = require "shoal.internal.fit.solve"

return api.define {
  name = "shoal.fit",
  summary = "Minimises a negative log-likelihood written in Lua, with exact derivatives.",
  fields = fit.fields,
  returns = "shoal.Fit",
  outputs = solve.outputs,
  run = fit.new,
}
