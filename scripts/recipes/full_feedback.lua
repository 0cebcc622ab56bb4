-- Does the ICES rule still work when the assessment is fitted again every year, and what does it advise?
local shoal = require "shoal"

local data = shoal.read.lowestoft(shoal.path "data/lowestoft", { note = "The data are simulated." })
local fit = shoal.assessment.state_space { data = data, mean_f_ages = "3-6" }
local interim, tac = data.last_year + 1, data.catch[data.last_year]
local model = fit:model { members = 10, tac = { [interim] = tac } }

local b_lim = 0.6 * fit.estimate.spawning_biomass[data.last_year] -- invented
local points = { f_target = 0.25, b_trigger = 1.4 * b_lim, b_lim = b_lim }
local shortcut = shoal.procedures.ices_advice:with { name = "shortcut", parameters = points }
local full = shoal.procedures.ices_assessment:with { name = "full feedback", parameters = points }
full = full:with { parameters = { assessment = fit } }

local later = interim + 5 .. "+"
local results = shoal.evaluate {
  trials = shoal.trials(
    model,
    { { name = "base" }, { name = "unreported catch", catch = { scale = 1.25 }, reported_catch = { scale = 0.8 } } }
  ),
  procedures = { shortcut, full },
  statistics = {
    shoal.statistic.mean { name = "mean F", of = "mean_f", years = later },
    shoal.statistic.mean { name = "catch", of = "catch", years = later },
  },
  last_year = interim + 9,
  replicates = 10, -- few, to be quick
}
results:print()

shoal.advise({ procedure = full, data = data, year = interim + 1, tac = tac }):print()
