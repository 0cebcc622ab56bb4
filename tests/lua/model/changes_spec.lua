local designs = require "support.designs"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local tiny, close = stocks.tiny, support.close

local function run(model, changes, settings)
  return designs.run(model:with { changes = changes }, designs.constant(100), settings)
end

local function catches(changes)
  return { table.unpack(run(tiny, { catch = changes })("catch"), 2025, 2028) }
end

-- How often each value occurs.
local function shares(list)
  local counts = {}
  for _, value in ipairs(list) do
    counts[value] = (counts[value] or 0) + 1 / #list
  end
  return counts
end

describe("a change", function()
  it("sets, scales or adds in its years, in the order given", function()
    assert.same({ 100, 150, 100, 150 }, catches { scale = 1.5, years = { 2026, 2028 } })
    assert.same({ 220, 220, 7, 7 }, catches { { add = 10 }, { scale = 2 }, { set = 7, years = "2027+" } })
    assert.same({ 0, 0, 0, 0 }, catches { add = -500 })
  end)

  it("acts on its ages, and ends with its years", function()
    local series =
      run(tiny, { weight_mid = { set = { 10, 20 }, ages = "2+", years = 2025 }, numbers = { scale = 0.5, ages = 1 } })
    assert.equal(500 + 5000 + 4000, series("biomass")[2025])
    local function biomass(changes)
      return designs.run(tiny:with { changes = changes }, designs.constant(0))("biomass")
    end
    assert.equal(biomass({})[2027], biomass({ weight_mid = { scale = 2, years = 2026 } })[2027])
  end)

  it("leaves the first year's recruits alone unless it names that year", function()
    assert.equal(1000, run(tiny, { recruitment = { set = 5 } })("recruitment")[2025])
    assert.equal(5, run(tiny, { recruitment = { set = 5 } })("recruitment")[2026])
    assert.equal(5, run(tiny, { recruitment = { set = 5, years = 2025 } })("recruitment")[2025])
  end)

  it("draws lognormal noise afresh, or in blocks of years", function()
    local series, results = run(
      tiny,
      { catch = { noise = 0.3, every = 2, years = "2026+" } },
      { replicates = 3000, last_year = 2028 }
    )
    local function logs(year)
      return tables.map(designs.across(series, results, "catch", year), function(catch)
        return math.log(catch / 100)
      end)
    end
    assert.same(logs(2026), logs(2027))
    close(0.09, designs.covariance(logs(2028), logs(2028)), 4 * (2 / 3000) ^ 0.5)
    assert.near(0, designs.mean(logs(2028)), 4 * 0.3 / 3000 ^ 0.5)
    assert.near(0, designs.covariance(logs(2027), logs(2028)) / 0.09, 4 / 3000 ^ 0.5)
  end)

  it("picks evenly from a list", function()
    local series, results = run(tiny, { catch = { pick = { 1, 2, 2, 4 } } }, { replicates = 3000, last_year = 2025 })
    local found = shares(designs.across(series, results, "catch", 2025))
    assert.same({ 100, 200, 400 }, tables.keys(found))
    assert.near(0.5, found[200], 4 * 0.5 / 3000 ^ 0.5)
  end)

  it("resamples whole past years, the same one for both weights", function()
    local weights = { [2020] = { 1, 1, 1 }, [2021] = { 2, 2, 2 }, [2022] = { 3, 3, 3 }, [2023] = 100 }
    local model = tiny:with { weight_mid = weights, weight_start = weights }
    local past = { resample = "2020-2022" }
    local series, results = run(
      model,
      { weight_mid = past, weight_start = past },
      { replicates = 300, last_year = 2025 }
    )
    assert.same({ 1700, 3400, 5100 }, tables.keys(shares(designs.across(series, results, "biomass", 2025))))
    for replicate = 1, 300 do
      assert.equal(series("biomass", replicate)[2025] / 1700, series("spawning_biomass", replicate)[2025] / 450)
    end
  end)

  it("acts on a production model, whose reference points stay", function()
    local function next_biomass(changes)
      return run(designs.quiet_stock, changes)("biomass")[2026]
    end
    close(100000 + 32000 - 100, next_biomass { productivity = { scale = 2 } }, 1e-14)
    close(100000 + 10000 - 100, next_biomass { capacity = { set = 200000 } }, 1e-14)
    close(
      50000 + 4500 - 100 - 7,
      next_biomass { biomass = { scale = 0.5 }, growth_rate = { set = 0.1 }, process_error = { add = -7 } },
      1e-14
    )
    assert.same(
      designs.stock:reference_points(),
      designs.stock:with({ changes = { capacity = { scale = 2 } } }):reference_points()
    )
  end)

  for message, changes in pairs {
    ["did you mean 'natural_mortality'"] = { natural_mortalty = { scale = 2 } },
    ["but has set and scale"] = { maturity = { set = 1, scale = 2 } },
    ["starts in 2020, but a change acts on the projection"] = { catch = { scale = 2, years = "2020-2030" } },
    ["starts in 2090, but the run ends in 2034"] = { catch = { scale = 2, years = "2090+" } },
    ["the model's ages are 1-3"] = { maturity = { set = 1, ages = "3-5" } },
    ["this quantity has no ages"] = { recruitment = { scale = 2, ages = 1 } },
    ["needs a quantity with values by year"] = { selectivity = { resample = "2000-2009" } },
    ["is for a survey's index"] = { catch = { missing = true } },
    ["unknown survey, 'spring'"] = { surveys = { spring = { missing = true } } },
  } do
    it("is refused with: " .. message, function()
      support.fails(function()
        run(tiny, changes)
      end, "changes_spec.lua:", message)
    end)
  end
end)
