-- The ICES advice rule for 30 years on an invented stock of 10 ages. With the argument "fleets", two share the TAC.
local shoal = require "shoal"

local weights = { 0.1, 0.5, 1.2, 2.2, 3.4, 4.7, 6, 7.2, 8.3, 9.5 }
local trawl = { 0.1, 0.5, 0.9, 1, 1, 1, 1, 1, 1, 1 }
local fleets = {
  { name = "trawl", share = 0.7, selectivity = trawl, retention = { 0, 0.5, 1, 1, 1, 1, 1, 1, 1, 1 } },
  { name = "line", share = 0.3, selectivity = { 0, 0, 0.2, 0.6, 1, 1, 1, 1, 1, 1 } },
}

local stock = shoal.model.age_structured {
  start_year = 2025,
  ages = "1-10",
  numbers = { 32000, 24000, 15000, 9000, 5200, 2900, 1600, 900, 500, 600 },
  natural_mortality = 0.2,
  maturity = { 0, 0.1, 0.5, 0.9, 1, 1, 1, 1, 1, 1 },
  weight_start = weights,
  weight_mid = weights,
  before_spawning = { fishing = 0.2, natural = 0.25 },
  mean_f_ages = "3-6",
  selectivity = not arg[1] and trawl or nil,
  fleets = arg[1] and fleets,
  recruitment = shoal.recruitment.beverton_holt { steepness = 0.8, unfished_spawners = 400000, sigma = 0.5 },
  tac = { [2025] = 17000 },
}

local parameters = { f_target = 0.25, b_trigger = 70000, b_lim = 50000, up = 0.25, down = 0.2 }
local results = shoal.evaluate {
  trials = { stock },
  procedures = { shoal.procedures.ices_advice:with { parameters = parameters } },
  statistics = { shoal.statistic.mean { name = "mean F", of = "mean_f", years = "2026+" } },
  last_year = 2055,
  replicates = 1000,
  note = "The stock is invented.",
}
results:print()
