local api = require "shoal.internal.base.api"
local stochastic = require "shoal.internal.output.stochastic_points"

return api.define {
  name = "shoal.stochastic_points",
  summary = "Fmsy with its range, Fp05 and Flim, from long runs at constant targets of F, as ICES's EqSim finds them.",
  fields = require "shoal.internal.evaluation.stochastic_points.fields",
  returns = "shoal.StochasticPoints",
  outputs = stochastic.outputs,
  run = stochastic.new,
}
