-- Is the ICES advice rule precautionary, and what does it advise?   shoal run ices_evaluation.lua -- FOLDER F_AGES
local shoal = require "shoal"
local stat = shoal.statistic

local note = not arg[1] and "The data are simulated." or nil
local data = shoal.read.lowestoft(arg[1] or shoal.path("data/lowestoft"), { note = note })
local fit = shoal.assessment.catch_at_age { data = data, mean_f_ages = arg[2] or "3-6" }
local interim, last_catch = data.last_year + 1, data.catch[data.last_year]
local base = fit:model { tac = { [interim] = last_catch } }

-- Stand-ins for the agreed reference points.
local points = base:reference_points()
local b_lim = 0.15 * points.unfished.spawning_biomass
local rule = shoal.procedures.ices_advice:with {
  name = "MSY rule",
  parameters = { f_target = points.msy.mean_f, b_trigger = 1.4 * b_lim, b_lim = b_lim, sigma = 0.2, rho = 0.5 },
}
local stable = rule:with { name = "+25%/-20%", parameters = { up = 0.25, down = 0.2 } }
local biased = rule:with { name = "20% bias", parameters = { bias = 0.2 } }

local trials = shoal.trials(base, { { name = "base" }, { name = "poor recruitment", recruitment = { scale = 0.7 } } })
local years = interim + 10 .. "+"
local statistics = {
  stat.mean { name = "catch", of = "catch", years = years },
  stat.mean { name = "mean F", of = "mean_f", years = years },
  stat.highest_risk { name = "risk 3", of = "spawning_biomass", below = b_lim, years = years },
}
local procedures = { rule, stable, biased }
shoal.evaluate({ trials = trials, procedures = procedures, statistics = statistics, last_year = interim + 29 }):print()
shoal.advise({ procedure = stable, stock = fit, year = interim + 1, tac = last_catch }):print()
