-- Does a rule that follows the survey do better than a constant catch?
local shoal = require "shoal"
local stat = shoal.statistic

local stock = shoal.model.production {
  note = "The stock is invented.",
  start_year = 2025,
  biomass = 60000,
  growth_rate = 0.3,
  capacity = 200000,
  process_error = { sd = 5000 },
  tac = { [2024] = 12000 },
  surveys = { { name = "trawl", q = 0.001, sigma = 0.25, index = { [2022] = 63, [2023] = 55, [2024] = 62 } } },
}

local follow = shoal.procedure {
  name = "follow the survey",
  indicators = { level = shoal.indicator.level { years = 3 } },
  rule = function(now)
    return 150 * now.level
  end,
}
local steady = shoal.procedures.constant_catch:with { parameters = { catch = 12000 } }

local statistics = {
  stat.mean { name = "catch", of = "catch", years = "2025-2044" },
  stat.value { name = "final B/Bmsy", of = "biomass", year = 2044, relative_to = "msy" },
  stat.ever { name = "risk", of = "biomass", years = "2025-2044", relative_to = "msy", below = 0.4, at_most = 0.1 },
}
shoal
  .evaluate({ trials = { stock }, procedures = { steady, follow }, statistics = statistics, last_year = 2044 })
  :print()
