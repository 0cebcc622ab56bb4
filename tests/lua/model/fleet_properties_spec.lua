-- What must hold for any stock with fleets.
local designs = require "support.designs"
local fleets = require "support.fleets"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local function for_seeds(count, check)
  return function()
    for seed = 1, count do
      math.randomseed(seed)
      check(seed % 3 == 0 and "effort" or "share", "stock " .. seed)
    end
  end
end

local function run(model, procedure, settings)
  local series, results =
    designs.run(model, procedure, tables.merge({ record = fleets.record(model), replicates = 1 }, settings))
  local known = {}
  return function(key, replicate)
    local label = key .. (replicate or 1)
    known[label] = known[label] or series(key, replicate)
    return known[label]
  end,
    results
end

local function fixed_f(f)
  return shoal.procedure {
    name = "fixed F",
    advises = "mean_f",
    rule = function()
      return f
    end,
  }
end

describe("on random stocks with fleets", function()
  it(
    "a separate calculation agrees",
    for_seeds(24, function(control, label)
      local model = fleets.random(control)
      local series = run(model, designs.constant(60), { last_year = 2028 })
      for year, expected in pairs(fleets.project(model, 60, 2028)) do
        for key, value in pairs(expected) do
          support.close(value, series(key)[year], 1e-9, ("%s: %s in %d"):format(label, key, year))
        end
      end
    end)
  )

  it(
    "one fleet split in two changes nothing, down to a collapse",
    for_seeds(30, function(control, label)
      local plain =
        stocks
          .random()
          :with { blend_selectivity = false, mean_f_ages = "3-4", before_spawning = { fishing = 0.4, natural = 0.3 } }
      local part, procedure = stocks.uniform(0.05, 0.95), designs.constant(10 ^ stocks.uniform(2, 4))
      local split = plain:with {
        selectivity = false,
        fleets = {
          { name = "a", [control] = part, selectivity = plain.selectivity },
          { name = "b", [control] = 1 - part, selectivity = plain.selectivity },
        },
      }
      local whole, whole_results = designs.run(plain, procedure, { record = { { of = "mean_f" } } })
      local parts, results = designs.run(split, procedure)
      for _, key in ipairs { "catch", "spawning_biomass", "fishing_mortality", "mean_f", "survey:a", "survey:b" } do
        for year, value in pairs(whole(key)) do
          support.close(value, parts(key)[year], 1e-7, ("%s: %s in %d"):format(label, key, year))
        end
      end
      assert.same(whole_results:events("base", procedure.name), results:events("base", procedure.name))
    end)
  )

  it("each fleet takes its share, or F is at its cap and the shortfall is counted", function()
    local all_short, all_years = 0, 0
    for_seeds(20, function(_, label)
      local model, tac = fleets.random("share"), 10 ^ stocks.uniform(2, 3.7)
      model = model:with {
        numbers_error = { sd = 1 },
        changes = { fleets = { ["fleet 1"] = { selectivity = { noise = 2 } } } },
      }
      local procedure, short = designs.constant(tac), 0
      local series, results = run(model, procedure, { replicates = 8 })
      for replicate = 1, 8 do
        for year = 2025, 2034 do
          local is_short, f = false, 0
          for _, fleet in ipairs(model.fleets) do
            if fleet.share then
              local part = series(model.tac_counts .. "@" .. fleet.name, replicate)[year] / (fleet.share * tac)
              assert(part >= 0 and part < 1 + 1e-9, label)
              is_short, f = is_short or part < 1 - 1e-9, f + series("fishing_mortality@" .. fleet.name, replicate)[year]
            end
          end
          if model.fishing == "baranov" then
            assert(f < 5 + 1e-8 and (not is_short or f > 5 - 1e-8), ("%s: F is %.12g in %d"):format(label, f, year))
          end
          short = short + (is_short and 1 or 0)
        end
      end
      assert.equal(short, results:events("base", procedure.name).shortfall, label)
      all_short, all_years = all_short + short, all_years + 80
    end)()
    assert(all_short > 0.1 * all_years and all_short < 0.9 * all_years)
  end)

  it(
    "advice as F gives that mean F, which the fleets' own add up to",
    for_seeds(24, function(control, label)
      local model, f = fleets.random(control), stocks.uniform(0.15, 0.45) -- within max_f
      local series = run(model, fixed_f(f))
      for year = 2025, 2034 do
        local total = 0
        for _, fleet in ipairs(model.fleets) do
          total = total + series("mean_f@" .. fleet.name)[year]
        end
        support.close(f, series("mean_f")[year], 1e-8, label)
        support.close(f, total, 1e-8, label)
      end
    end)
  )

  it(
    "a replicate does not depend on its neighbours",
    for_seeds(6, function(control, label)
      local model = fleets.random(control):with { numbers_error = { sd = 1.5 } }
      local members = { model, model:with { numbers = 1 }, model:with { numbers = 1e5 } }
      for _, procedure in ipairs { designs.constant(1500), fixed_f(0.5) } do
        local alone = run(model, procedure, { replicates = 6 })
        local among = run(shoal.model.ensemble { members = members }, procedure, { replicates = 6, record = {} })
        assert.same(alone("catch", 4), among("catch", 4), label)
        assert.same(alone("spawning_biomass", 4), among("spawning_biomass", 4), label)
      end
    end)
  )
end)
