-- The ICES rule for 20 years, with the state-space fit of North Sea cod made again at each decision.
-- The argument is a folder with its Lowestoft files and model.cfg. Without them, the data are simulated.
local shoal = require "shoal"

local has_cod = arg[1] and io.open(arg[1] .. "/model.cfg")
local data = has_cod and shoal.read.lowestoft(arg[1]) or dofile("tests/lua/support/sampled.lua").data(0.3)
local fit = shoal.assessment.state_space { data = data, sam_configuration = has_cod and arg[1] .. "/model.cfg" or nil }
local model = fit:model { members = 100 }
local b_trigger = fit.estimate.spawning_biomass[data.last_year]

shoal
  .evaluate({
    trials = { model },
    procedures = {
      shoal.procedures.ices_assessment:with { parameters = { assessment = fit, f_target = 0.3, b_trigger = b_trigger } },
    },
    statistics = { shoal.statistic.mean { name = "mean F", of = "mean_f", years = model.start_year + 5 .. "+" } },
    last_year = model.start_year + 19,
    replicates = 100,
    note = not has_cod and "The data are simulated." or nil,
  })
  :print()
