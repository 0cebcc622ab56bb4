local outcomes = require "support.outcomes"
local shoal = require "shoal"
local statistics = require "shoal.internal.evaluation.statistics"
local support = require "support"

local pooled = shoal.statistic.pooled { name = "pooled", of = "biomass", years = "2025+" }

describe("a pooled statistic", function()
  local outcome = outcomes.new { biomass = { { 1, 2, 30 }, { 4, 5, 60 }, { 7, 8, 90 }, { 10, 11, 120 } } }

  local function compute(changes)
    return statistics.compute(pooled:with(changes), { { outcome = outcome } }, { interval = 0.8 })
  end

  it("has the quantiles of all years and replicates, as R's quantile() gives them", function()
    local row = compute {}
    support.close(9, row.estimate, 1e-12)
    support.close(2.2, row.lower, 1e-12)
    support.close(87, row.upper, 1e-12)
    support.close(4.5, compute({ years = "2025-2026" }).estimate, 1e-12)
    support.close(29, compute({ estimate = "mean" }).estimate, 1e-12)
    support.close(5 / 12, compute({ below = 75, scale = 10 }).estimate, 1e-12)
  end)

  it("has an error that matches the spread over seeds, although years are correlated", function()
    local stock = shoal.model.production {
      start_year = 2025,
      biomass = 250,
      growth_rate = 0.1,
      capacity = 500,
      process_error = { sd = 10 },
      tac = { [2024] = 10 },
    }
    local seeds, total, squares, errors = 100, 0, 0, 0
    for seed = 1, seeds do
      local row = shoal
        .evaluate({
          trials = { stock },
          procedures = { shoal.procedures.constant_catch:with { parameters = { catch = 10 } } },
          statistics = { pooled },
          last_year = 2044,
          replicates = 128,
          seed = seed,
        })
        :rows()[1]
      total, squares, errors = total + row.estimate, squares + row.estimate ^ 2, errors + row.se
    end
    local spread = math.sqrt((squares - total ^ 2 / seeds) / (seeds - 1))
    support.close(1, errors / seeds / spread, 0.22) -- three standard errors of an sd from 100 values
  end)
end)
