-- How does a rule do, given all that a state-space fit leaves uncertain?   shoal run state_space.lua -- FOLDER
local shoal = require "shoal"
local figure, stat = shoal.figure, shoal.statistic

local note = not arg[1] and "The data are simulated." or nil
local data = shoal.read.lowestoft(arg[1] or shoal.path("data/lowestoft"), { note = note })
local fit = shoal.assessment.state_space { data = data }
fit:print()
fit:retrospective({ peels = 3 }):print()

local base = fit:model { members = 100 } -- joint draws of the parameters and the states
local first, last = base.start_year, base.start_year + 19
local results = shoal.evaluate {
  trials = { base, fit:model { name = "the estimate alone", members = false } },
  procedures = { shoal.procedures.index_slope },
  statistics = {
    stat.value { name = "spawners at first", of = "spawning_biomass", year = first },
    stat.value { name = "spawners at last", of = "spawning_biomass", year = last },
    stat.mean { name = "catch", of = "catch", years = first .. "+" },
  },
  last_year = last,
  replicates = 500,
}
results:print()
results:save {
  figures = {
    figure.estimates { assessments = { fit } },
    figure.age_residuals { assessment = fit }, -- one step ahead
    figure.trajectories { results = results, of = "spawning_biomass" },
  },
}
