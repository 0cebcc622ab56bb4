local cohorts = require "support.cohorts"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close = support.close

describe("an assessment's model by fleet", function()
  local whole, truth = cohorts.simulate()
  local function part(young, old, first_year)
    local numbers = {}
    for year = first_year or 1995, 2009 do
      numbers[year] = {}
      for age, caught in pairs(truth.catch[year]) do
        numbers[year][age] = caught * (age <= 3 and young or old)
      end
    end
    return numbers
  end
  local trawl =
    { name = "trawl", landings_numbers = part(0.2, 0.6), discards_numbers = part(0.8, 0), discard_mortality = 0.5 }
  local line = { name = "line", landings_numbers = part(0, 0.4) }
  local function assess(fleets)
    local data = whole:with { fleets = fleets, mean_f_ages = "2-5" }
    return shoal.assessment.from_tables {
      data = data,
      numbers = truth.numbers,
      fishing_mortality = truth.f,
      recent_years = 1,
    }
  end
  local fit = assess { trawl, line }

  it("is made only on request", function()
    assert.equal(1, fit:model().selectivity[2010][6])
    assert.error_matches(function()
      assess(false):model { by_fleet = true }
    end, "needs data with fleets")
  end)

  it("has the partial F's, and the retention of the fish that are met", function()
    local model = fit:model { by_fleet = true }
    close(0.4 * truth.f[2000][6], model.history.fleets.line.fishing_mortality[2000][6], 1e-12)
    close(0.2 / (0.2 + 0.8 / 0.5), model.fleets[1].retention[2010][2], 1e-12)
    close(fit.data.fleets[2].landings[2009] / fit.data.catch[2009], model.fleets[2].share, 1e-12)
  end)

  for _, counts in ipairs { "catch", "landings" } do
    it("repeats the last year's landings, discards and F when the TAC counts the " .. counts, function()
      local model = fit:model { by_fleet = true, tac_counts = counts }
      model = model:with { numbers = truth.numbers[2009], numbers_error = false, tac = { [2010] = model.tac[2009] } }
      local statistics = tables.map({ "trawl", "line" }, function(fleet)
        return shoal.statistic.value { name = fleet, of = "landings", fleet = fleet, year = 2010 }
      end)
      local series =
        designs.run(model, designs.constant(0), { statistics = statistics, last_year = 2011, replicates = 1 })
      close(fit.data.fleets[1].landings[2009], series("landings@trawl")[2010], 1e-8)
      close(fit.data.fleets[2].landings[2009], series("landings@line")[2010], 1e-8)
      close(fit.data.fleets[1].discards[2009], series("discards")[2010], 1e-8)
      close(fit.estimate.mean_f[2009], series("mean_f")[2010], 1e-8)
    end)
  end

  it("gives a fleet that lands nothing its own F, when the TAC counts landings", function()
    local shrimp = { name = "shrimp", discards_numbers = part(1, 0) }
    local model = assess({ { name = "line", landings_numbers = part(0, 1) }, shrimp }):model {
      by_fleet = true,
      tac_counts = "landings",
    }
    assert.equal(1, model.fleets[1].share)
    close(truth.f[2009][3], model.fleets[2].fishing_mortality, 1e-12)
  end)

  it("takes fleets that are known for fewer years, but not those known only in weight", function()
    local late = assess({ trawl, { name = "line", landings_numbers = part(0, 0.4, 2005) } }):model { by_fleet = true }
    close(fit:model({ by_fleet = true }).fleets[2].share, late.fleets[2].share, 1e-12)
    assert.error_matches(function()
      assess({ trawl, { name = "line", landings = { [2009] = 10 } } }):model { by_fleet = true }
    end, "landings of 'line' are known only in weight")
  end)
end)
