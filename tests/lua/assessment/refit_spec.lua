local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

-- Simulated: r 0.3, K 1000, and an index with a fixed wobble.
local catch, index, biomass = {}, {}, 1000
for year = 1990, 2019 do
  catch[year], index[year] = year < 2005 and 90 or 30, 0.01 * biomass * math.exp(0.1 * math.sin(year * year))
  biomass = biomass + 0.3 * biomass * (1 - biomass / 1000) - catch[year]
end
local settings = { catch = catch, indices = { { name = "cpue", values = index } }, growth_rate = 0.3 }
local assessment = shoal.assessment.production(settings)

describe("a refitted trial", function()
  local base = assessment
    :model(function(fit)
      return { tac = { [2020] = fit.estimate.msy }, surveys = { cpue = { delay = 1 } } }
    end)
    :with { process_error = { sd = 7 }, changes = { catch = { scale = 1.1 } } }

  it("is the model that the same steps make from the other fit", function()
    local trials = shoal.trials(
      base,
      { { name = "slow", refit = { growth_rate = 0.2 }, catch = { add = 1 } }, { name = "same", refit = {} } }
    )
    local direct, slow = assessment:with { growth_rate = 0.2 }, trials[1]
    assert.equal(direct.estimate.capacity, slow.capacity)
    assert.equal(direct.estimate.msy, slow.tac[2020])
    assert.equal(direct:covariance("msy", "capacity"), slow:assessment():covariance("msy", "capacity"))
    assert.same({ 1, 7, 2 }, { slow.surveys[1].delay, slow.process_error.sd, #slow.changes.catch })
    assert.equal(base.biomass, trials[2].biomass)
  end)

  it("passes on its own warnings, and only those", function()
    local context = require "shoal.internal.base.context"
    context.holds_warnings, context.warnings = true, { "an earlier one" }
    local lenient = assessment:model { allow_unconverged = true }
    shoal.trials(lenient, { { name = "hasty", refit = { iterations = 1, starts = 1 } } })
    assert.equal(2, #context.warnings)
    support.contains(context.warnings[2], "trial 'hasty': ", "did not converge")
  end)

  it("names the trial when its settings are wrong, or there is no assessment", function()
    support.fails(function()
      shoal.trials(base, { { name = "odd", refit = { growht_rate = 0.2 } } })
    end, "refit_spec.lua:", "trial 'odd': ", "did you mean 'growth_rate'")
    support.fails(function()
      shoal.trials(stocks.tiny, { { name = "odd", refit = {} } })
    end, "trial 'odd': refit needs a model made by an assessment")
  end)
end)

describe("a retrospective", function()
  it("gives Mohn's rho of the fits to the shortened data", function()
    local expected = 0
    for year = 2017, 2018 do
      local indices = { { name = "cpue", values = tables.up_to(index, year) } }
      local peel = assessment:with { catch = tables.up_to(catch, year), indices = indices }
      expected = expected + (peel.estimate.biomass[year] / assessment.estimate.biomass[year] - 1) / 2
    end
    local retrospective = assessment:retrospective { peels = 2 }
    support.close(expected, retrospective.mohn_rho.biomass, 1e-12)
    assert.same({ 2017, 2018 }, tables.keys(retrospective.peels))
  end)
end)

describe("a model's note", function()
  it("goes with its results", function()
    local noted = stocks.tiny:with { note = "Simulated." }
    local trials = { noted, noted:with { name = "other" }, stocks.tiny:with { name = "plain" } }
    local results = shoal.evaluate {
      trials = trials,
      procedures = { shoal.procedures.constant_catch },
      last_year = 2026,
      note = "Draft.",
    }
    assert.equal("Draft. Simulated.", results.note)
  end)
end)
