-- How does a rule do over a posterior, when each draw has its own productivity, state and Bmsy?
local shoal = require "shoal"
local stat = shoal.statistic

local draws = {} -- invented. Real ones come from a CSV file, through shoal.read.table
for number = 1, 1000 do
  local size = 0.6 + 0.8 * math.random() -- a larger stock is a slower one, as in most posteriors
  draws[number] = { r = 0.3 / size, K = 200000 * size, depletion = 0.2 + 0.25 * math.random() }
end

local function member(draw)
  local biomass = draw.depletion * draw.K
  return shoal.model.production {
    start_year = 2025,
    biomass = biomass,
    growth_rate = draw.r,
    capacity = draw.K,
    process_error = { sd = 0.02 * draw.K },
    tac = { [2024] = 12000 },
    surveys = { { name = "trawl", q = 60 / biomass, sigma = 0.25, index = { [2023] = 55, [2024] = 62 } } },
  }
end

local results = shoal.evaluate {
  trials = { shoal.model.ensemble { note = "The draws are invented.", draws = draws, member = member } },
  procedures = { shoal.procedures.constant_harvest_rate:with { parameters = { rate = 150 } } },
  last_year = 2044,
  replicates = #draws,
  statistics = {
    stat.mean { name = "catch", of = "catch", years = "2025-2044" },
    stat.value { name = "final B/Bmsy", of = "biomass", year = 2044, relative_to = "msy" }, -- each draw's own Bmsy
  },
}
results:print()
