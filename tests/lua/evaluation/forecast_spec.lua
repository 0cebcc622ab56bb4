-- The short-term forecast, against a calculation of its own.
local forecasts = require "support.forecasts"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

describe("a forecast", function()
  before_each(function()
    math.randomseed(13)
  end)

  it("matches a separate calculation, for each kind of target", function()
    for _ = 1, 10 do
      local fields = forecasts.random("effort")
      local stock = shoal.assessed_stock { from = shoal.model.age_structured(fields), year = 2026 }
      local between = forecasts.solve(fields, fields.numbers, "tac", 200)
      local expected, multiple = forecasts.solve(fields, between.survivors, "mean_f", 0.3)
      expected.next_spawning_biomass = forecasts.year(fields, expected.survivors, multiple).spawning_biomass
      expected.survivors = nil
      support.close(between.mean_f, stock.intermediate[2025].mean_f, 1e-9)
      for target, value in pairs(expected) do
        local forecast = shoal.forecast { stock = stock, years = { [2026] = { [target] = value } } }
        assert.is_true(forecast.is_met[2026])
        for name, wanted in pairs(expected) do
          support.close(wanted, forecast[name][2026], 1e-8, name .. " for a target in " .. target)
        end
      end
    end
  end)

  it("keeps the last F, and assumes the geometric mean of recent recruits", function()
    local fields = forecasts.random("effort")
    fields.history = {
      numbers = { [2021] = 5, [2022] = 100, [2023] = 0, [2024] = 400 },
      fishing_mortality = { [2023] = 1, [2024] = 0.25 },
    }
    local model = shoal.model.age_structured(fields)
    local stock = shoal.assessed_stock { from = model, year = 2026, intermediate = "status_quo", recruitment_years = 3 }
    support.close(0.25, stock.intermediate[2025].mean_f, 1e-12)
    local years = { [2026] = { mean_f = "status_quo", next_recruits = 7 }, [2027] = { tac = 0 }, [2028] = { tac = 0 } }
    local forecast = shoal.forecast { stock = stock, years = years }
    support.close(0.25, forecast.mean_f[2026], 1e-12)
    for year, recruits in pairs { [2026] = 200, [2027] = 7, [2028] = 200 } do
      support.close(recruits, forecast.recruitment[year], 1e-12)
    end
    assert.equal(1000, shoal.assessed_stock({ from = model, sees_recruits = true }):numbers()[1])
  end)

  it("says when a target is out of reach, and copes with no fish", function()
    local fields = forecasts.random("share")
    local years = { [2025] = { spawning_biomass = 1e9 }, [2026] = { catch = 1e9 } }
    local forecast = shoal.forecast { stock = shoal.model.age_structured(fields), years = years }
    assert.same({ 0, false, false }, { forecast.tac[2025], forecast.is_met[2025], forecast.is_met[2026] })
    local empty = shoal.model.age_structured(tables.merge(fields, { numbers = 0 }))
    assert.equal(0, shoal.forecast({ stock = empty, years = years }).catch[2026])
  end)

  it("names what is missing", function()
    local model = shoal.model.age_structured(forecasts.random())
    local function fails(stock, years, message)
      support.fails(function()
        shoal.forecast { stock = stock, years = years }
      end, message)
    end
    fails(model, { [2026] = { tac = 1 } }, "each year from 2025")
    fails(model, { [2025] = { tac = 1, mean_f = 1 } }, "just one target")
    fails(model, { [2025] = { mean_f = "status_quo" } }, "history.fishing_mortality")
    fails(model:with { mean_f_ages = false }, { [2025] = { tac = 1 } }, "mean_f_ages")
    fails(model:with { fishing = "pope" }, { [2025] = { tac = 1 } }, "Baranov")
  end)
end)
