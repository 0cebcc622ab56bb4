local shoal = require "shoal"
local series = require "shoal.internal.output.figure.series"
local support = require "support"
local values = require "shoal.internal.base.values"

describe("a figure's series", function()
  local tacs = { [2021] = 80, [2022] = 120, [2023] = 0, [2024] = 0, [2025] = 50 }
  local results = shoal.evaluate {
    trials = {
      shoal.model.production {
        start_year = 2020,
        biomass = 1e4,
        growth_rate = 0.2,
        capacity = 2e4,
        tac = { [2020] = 100 },
        surveys = { { name = "survey", q = 1, sigma = 0.1, past = { [2018] = 1e4, [2019] = 1e4 } } },
      },
    },
    procedures = {
      shoal.procedure {
        name = "listed",
        indicators = { level = shoal.indicator.level { years = 1 } },
        rule = function(now)
          return tacs[now.year]
        end,
      },
      shoal.procedures.constant_catch:with { name = "closed", parameters = { catch = 0 } },
    },
    last_year = 2025,
    replicates = 3,
  }

  it("can be the signed yearly change, through a closure and a reopening", function()
    local run = values.private(results).run
    local rows = series.new({ of = "tac", yearly_change = true }, run.cases[1], run.settings):summary(0.8)
    for position, change in ipairs { -0.2, 0.5, -1, 0, 1 } do
      assert.equal(2020 + position, rows[position][1])
      assert.near(change, rows[position][2], 1e-12)
    end
    support.contains(shoal.figure.worms({ results = results, of = "tac", yearly_change = true }).svg, "yearly change")
    support.fails(function()
      shoal.figure.trajectories { results = results, of = "tac", yearly_change = true, relative_to = 2020 }
    end, "no relative_to")
  end)

  it("can be an indicator that only the procedures shown have", function()
    local figure = shoal.figure.trajectories { results = results, of = "indicator:level", procedures = { "listed" } }
    support.contains(figure.svg, "Indicator level")
    support.fails(function()
      shoal.figure.trajectories { results = results, of = "indicator:level" }
    end, "indicator:level")
  end)
end)
