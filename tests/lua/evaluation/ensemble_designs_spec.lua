-- Grids, crosses, reference sets and searches on an ensemble, against its members run alone.
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"

local members = {
  designs.stock,
  designs.stock:with { biomass = 1.3 * designs.stock.biomass, growth_rate = 0.35, tac = { [2024] = 5000 } },
}
local model = shoal.model.ensemble { members = members }
local final = shoal.statistic.mean { name = "final", of = "biomass", years = 2034, relative_to = "msy" }
local rule = shoal.procedure {
  name = "rule",
  parameters = { catch = 8000 },
  rule = function(now, p)
    return p.catch + now:tacs()[2024] / 10
  end,
}

local function design(trials, procedures)
  return { trials = trials, procedures = procedures, statistics = { final }, last_year = 2034, replicates = 40 }
end

describe("an ensemble", function()
  it("runs a grid on crossed trials as its members do, and pools them", function()
    local entries = shoal.cross {
      factors = {
        { { name = "Schaefer" }, { name = "skewed", with = { shape = 0.5 } } },
        { { name = "exact" }, { name = "over", catch = { scale = 1.2 } } },
      },
    }
    local grid = shoal.grid { procedure = rule, parameters = { catch = { 4000, 9000 } } }
    local trials = shoal.trials(model, entries)
    local set = shoal.reference_set { name = "set", trials = trials, weights = { 1, 0.001, 0.001, 0.001 } }
    local results = shoal.evaluate(design({ trials, set }, grid))
    for position, member in ipairs(members) do
      local alone = shoal.evaluate(design(shoal.trials(member, entries), grid))
      for _, row in ipairs(alone:rows()) do
        local expected = alone:values(row.trial, row.procedure, "final")
        local found = results:values(row.trial, row.procedure, "final")
        for replicate = position, 40, 2 do
          assert.equal(expected[replicate], found[replicate])
        end
      end
    end
    local first = results:statistic(trials[1].name, grid[1].name, "final").estimate
    support.close(first, results:statistic("set", grid[1].name, "final").estimate, 0.02)
  end)

  it("is tuned, alone and in a reference set with a plain model", function()
    local set = shoal.reference_set { name = "set", trials = { model, designs.stock:with { name = "plain" } } }
    for _, trial in ipairs { model, set } do
      local goal = { parameter = "catch", between = { 0, 60000 }, statistic = final, target = 1 }
      local tuned = shoal.tune(design({ trial }, { rule }), goal)
      support.close(1, shoal.evaluate(design({ trial }, { tuned })):rows()[1].estimate, 0.01)
    end
  end)
end)
