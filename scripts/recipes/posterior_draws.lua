-- How does a rule do over a posterior, when each draw has its own productivity, past and Bmsy?
local shoal = require "shoal"
local stat = shoal.statistic

local draws = {} -- invented. Real ones come from a file: shoal.read.table(shoal.path("draws.csv"))
for number = 1, 1000 do
  local size = 0.6 + 0.8 * math.random() -- a larger stock is a slower one, as in most posteriors
  draws[number] = { r = 0.3 / size, K = 200000 * size, depletion = 0.2 + 0.25 * math.random() }
end

local posterior = shoal.model.ensemble {
  name = "posterior",
  note = "The draws are invented.",
  draws = draws,
  member = function(draw)
    local biomass = draw.depletion * draw.K
    return shoal.model.production {
      start_year = 2025,
      biomass = biomass,
      growth_rate = draw.r,
      capacity = draw.K,
      process_error = { sd = 0.02 * draw.K },
      tac = { [2024] = 12000 },
      history = { biomass = { [2022] = 1.05 * biomass, [2023] = 0.92 * biomass, [2024] = 1.03 * biomass } },
      surveys = {
        { name = "trawl", q = 60 / biomass, sigma = 0.25, index = { [2022] = 63, [2023] = 55, [2024] = 62 } },
      },
    }
  end,
}

local follow = shoal.procedure {
  name = "follow the survey",
  indicators = { level = shoal.indicator.level { years = 3 } },
  rule = function(now)
    return 150 * now.level
  end,
}
local statistics = {
  stat.mean { name = "catch", of = "catch", years = "2025-2044" },
  stat.value { name = "final B/Bmsy", of = "biomass", year = 2044, relative_to = "msy" }, -- each draw's own Bmsy
  stat.ever { name = "risk", of = "biomass", years = "2025-2044", relative_to = "msy", below = 0.4 },
}
local design = { trials = { posterior }, procedures = { follow }, statistics = statistics, last_year = 2044 }
design.replicates = #draws
shoal.evaluate(design):print()
