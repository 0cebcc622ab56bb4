-- Does the shortcut, biomass seen with an assumed error, give the same answer as refitting a model at each decision?
local shoal = require "shoal"
local statistics = require "data.statistics"

-- A past with contrast, which the fit needs: the stock was fished down, and has partly recovered.
local biomass, catch, index = 200000, {}, {}
for year = 2000, 2024 do
  catch[year], index[year] = year < 2011 and 22000 or 11000, 0.001 * biomass * math.exp(0.2 * math.sin(2.3 * year))
  biomass = biomass + 0.3 * biomass * (1 - biomass / 200000) - catch[year]
end
local stock = require("data.stock"):with {
  biomass = biomass,
  tac = { [2024] = catch[2024] },
  history = { catch = catch },
  surveys = {
    { name = "trawl", q = 0.001, sigma = 0.2, index = index },
    { name = "assessment", q = 1, sigma = 0.15, rho = 0.7, index = { [2024] = biomass } }, -- the shortcut's error
  },
}

-- One hockey stick: 80% of Fmsy above 0.8 Bmsy, and closed at 0.4 Bmsy. Only the shortcut is told the true Fmsy and Bmsy.
local full =
  shoal.procedures.model_based:with { parameters = { surveys = { "trawl" }, share = 0.8, trigger = 0.8, limit = 0.4 } }
local shortcut = shoal.procedures.shortcut:with { parameters = { rate = 0.12, trigger = 80000, limit = 40000 } }

local design = { trials = { stock }, statistics = statistics, last_year = 2044, replicates = 100 }
design.procedures = { full, shortcut }
shoal.evaluate(design):print()
