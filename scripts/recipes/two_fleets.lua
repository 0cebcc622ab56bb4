-- What do a trawl's discards cost the fleets that share the stock?
local shoal = require "shoal"

local stock = shoal.model.age_structured {
  note = "The stock is invented.",
  start_year = 2025,
  ages = "1-6",
  numbers = { 30000, 21000, 12000, 6500, 3400, 3600 }, -- thousands
  natural_mortality = 0.2,
  maturity = { 0, 0.2, 0.7, 1, 1, 1 },
  weight_start = { 0.1, 0.6, 1.4, 2.5, 3.7, 5.5 }, -- kg
  weight_mid = { 0.3, 0.9, 1.9, 3.1, 4.3, 6 },
  mean_f_ages = "3-5",
  recruitment = shoal.recruitment.beverton_holt { steepness = 0.8, unfished_recruits = 35000, sigma = 0.5 },
  fleets = {
    { name = "trawl", share = 0.7, selectivity = { 0.4, 0.9, 1, 1, 1, 1 }, retention = { 0, 0.3, 0.9, 1, 1, 1 } },
    { name = "line", share = 0.3, selectivity = { 0, 0, 0.3, 0.8, 1, 1 } },
  },
  tac_counts = "landings", -- so the discards die outside the TAC
  tac = { [2025] = 20000 },
}

local larger_mesh = { name = "larger mesh", fleets = { trawl = { selectivity = { scale = 0.2, ages = "1-2" } } } }
local landings = shoal.statistic.mean { name = "trawl landings", of = "landings", fleet = "trawl", years = "2035+" }
local results = shoal.evaluate {
  trials = { stock, shoal.trials(stock, { larger_mesh }) },
  procedures = { shoal.procedures.constant_f:with { parameters = { f = 0.3 } } },
  last_year = 2045,
  statistics = { landings, landings:with { name = "line landings", fleet = "line" } },
}
results:print()
