local context = require "shoal.internal.base.context"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local procedure = shoal.procedures.model_based

-- A Schaefer stock with r = 0.4 and K = 1000, fished down and then eased, with an exact index and a noisy one.
local biomass, catch, exact, noisy = { [2000] = 1000 }, {}, {}, {}
for year = 2000, 2024 do
  catch[year] = year < 2011 and 140 or 70
  exact[year], noisy[year] = biomass[year] / 2, biomass[year] / 2 * math.exp(0.2 * math.sin(2.3 * year))
  biomass[year + 1] = biomass[year] + 0.4 * biomass[year] * (1 - biomass[year] / 1000) - catch[year]
end

local stock = shoal.model.production {
  start_year = 2025,
  biomass = biomass[2025],
  growth_rate = 0.4,
  capacity = 1000,
  process_error = { sd = 30 },
  tac = { [2024] = 70 },
  history = { catch = catch },
  surveys = { { name = "trawl", q = 0.5, sigma = 0.2, past = noisy } },
}

local function advice(changes, index, more)
  local fields = { procedure = procedure:with(changes), year = 2025, since = 2025, tac = 70, catches = catch }
  return shoal.advise(tables.merge(fields, { surveys = { { name = "trawl", past = index } } }, more)).tac
end

describe("the model-based procedure", function()
  it("gives the TAC of the true stock from exact data", function()
    local status = biomass[2025] / 500
    assert(status > 0.8 and status < 2)
    support.close(0.8 * 0.2 * biomass[2025], advice({}, exact), 1e-4)
    support.close(
      0.2 * biomass[2025] * status / 2,
      advice({ parameters = { share = 1, limit = 0, trigger = 2 } }, exact),
      1e-4
    )
    assert.equal(0, advice({ parameters = { limit = 2, trigger = 3 } }, exact))
  end)

  it("lets the TAC stand for a catch that is not yet known", function()
    support.close(0.16 * (biomass[2025] - 30), advice({ lag = 2 }, exact, { tac = 100 }), 1e-4)
  end)

  it("agrees, after warm starts, with a full assessment of the same replicate's data", function()
    for _, fixed in ipairs { {}, { growth_rate = 0.3, shape = 2, initial_depletion = 0.9 } } do
      local series =
        designs.run(stock, procedure:with { parameters = tables.merge(fixed, { trigger = 0.01, limit = 0 }) })
      local index = {
        name = "trawl",
        values = tables.up_to(tables.merge(noisy, series("survey:trawl", 3)), 2033),
        additional_sd = 0.05,
      }
      local data = { catch = tables.up_to(tables.merge(catch, series("catch", 3)), 2033), indices = { index } }
      local full = shoal.assessment.production(tables.merge(fixed, data)).estimate
      support.close(0.8 * full.harvest_rate_msy * full.biomass[2034], series("tac", 3)[2034], 1e-4)
    end
  end)

  it("gives the same bits whatever the threads, the other replicates and the other procedures", function()
    finally(function()
      context.options.threads = nil
    end)
    local patchy = stock:with {
      surveys = {
        {
          name = "trawl",
          q = 0.5,
          sigma = 0.2,
          past = noisy,
          observe = function(expected, now)
            return now:uniform("gap") < 0.7 and expected * math.exp(0.2 * now:normal("error")) or nil
          end,
        },
      },
    }
    local function tacs(threads, procedures)
      context.options.threads = threads
      local series, results =
        designs.run(patchy, procedure, { procedures = procedures, replicates = 70, last_year = 2030 })
      return designs.across(series, results, "tac", 2030), series
    end
    local alone, series = tacs(1, { procedure })
    assert.same(alone, (tacs(3, { procedure:with { name = "bold", parameters = { share = 2 } }, procedure })))
    local seen = { { name = "trawl", past = tables.merge(noisy, tables.up_to(series("survey:trawl", 70), 2029)) } }
    for year, value in pairs(seen[1].past) do
      seen[1].past[year] = value == value and value or nil
    end
    local set = tables.merge({ [2024] = 70 }, tables.up_to(series("tac", 70), 2029))
    local replayed = { year = 2030, tac = set, surveys = seen, catches = tables.merge(catch, series("catch", 70)) }
    assert.equal(alone[70], advice({}, nil, replayed))
  end)

  it("counts failed fits, and falls back as declared", function()
    local rising = {}
    for year = 2000, 2024 do
      rising[year] = 1.1 ^ (year - 2000) -- no stock that starts unfished can do this
    end
    for _, past in ipairs { rising, tables.merge(noisy, { [2024] = 0 }), { [2023] = 1, [2024] = 2 } } do
      local unfit = stock:with { surveys = { { name = "trawl", q = 1, sigma = 0.1, past = past, years = 2040 } } }
      local series, results =
        designs.run(unfit, procedure:with { parameters = { fallback = 0.5 } }, { last_year = 2026 })
      assert.same({ [2025] = 35, [2026] = 17.5 }, tables.up_to(series("tac"), 2026))
      assert.equal(6, results:events("base", "model based")["failed fits"])
      local function fallback(now)
        return now.tac - 1
      end
      assert.equal(69, designs.run(unfit, procedure:with { parameters = { fallback = fallback } })("tac")[2025])
    end
  end)

  it("runs on an age-structured stock", function()
    local aged = shoal.model.age_structured {
      start_year = 2025,
      ages = "1-3",
      numbers = { 200, 150, 300 },
      natural_mortality = 0.2,
      maturity = 1,
      weight_start = 1,
      weight_mid = 1,
      selectivity = 1,
      recruitment = shoal.recruitment.beverton_holt { steepness = 0.75, unfished_spawners = 1000, sigma = 0.3 },
      tac = { [2024] = 70 },
      history = { catch = catch },
      surveys = { { name = "trawl", q = 0.5, sigma = 0.2, past = noisy, month = 0, selectivity = 1 } },
    }
    local series, results = designs.run(aged, procedure)
    assert.is_nil(results:events("base", "model based")["failed fits"])
    assert.equal(advice({}, noisy), series("tac")[2025])
    assert.not_equal(series("tac", 1)[2034], series("tac", 2)[2034])
  end)

  it("says what it lacks", function()
    local function fails(model, parameters, ...)
      support.fails(function()
        designs.run(model, procedure:with { parameters = parameters })
      end, ...)
    end
    fails(designs.stock, {}, "needs past catches", "history.catch")
    fails(designs.stock:with { history = { catch = { [2022] = 1, [2024] = 1 } } }, {}, "2023 has none")
    fails(stock, { surveys = { "trowl" } }, "there is no survey 'trowl'")
    fails(stock, { growth_rate = -1 }, "growth_rate")
    fails(stock, { limit = 1 }, "'trigger' must be above 'limit'")
  end)
end)
