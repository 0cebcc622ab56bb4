-- Advice as a mean F or an effort.
local designs = require "support.designs"
local edges = require "support.edges"
local quiet = require "support.quiet"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

before_each(quiet.start)
after_each(quiet.stop)

local stock, recorded = designs.stock, { record = { { of = "advised_f" } } }

local function constant(f, changes)
  return shoal.procedures.constant_f:with({ parameters = { f = f } }):with(changes or {})
end

local function advising(advises, rule)
  return shoal.procedure { name = "own", advises = advises, rule = rule }
end

local function expect(expected, series, first_year)
  for index, value in ipairs(expected) do
    support.close(value, series[(first_year or 2025) + index - 1], 1e-12, "year " .. index)
  end
end

describe("an advised F", function()
  it("leads Schaefer's model to K (1 - F / r)", function()
    local series = designs.run(designs.quiet_stock, constant(0.05), { last_year = 2250 })
    support.close(375000, series("biomass")[2250], 1e-9)
    support.close(18750, series("tac")[2250], 1e-9)
  end)

  it("is held between decisions, while the TAC follows the stock", function()
    local rising = advising("mean_f", function(now)
      return (now.year - 2024) / 100
    end)
    local series = designs.run(stock, rising:with { every = 3 }, recorded)
    expect({ 0.01, 0.01, 0.01, 0.04, 0.04, 0.04 }, series("fishing_mortality"))
    expect({ 0.01, 0.01, 0.01, 0.04, 0.04, 0.04 }, series("advised_f"))
  end)

  it("is held without data, and the TAC is held until there is one", function()
    local gaps = stock:with { changes = { surveys = { north = { missing = true, years = { 2024, 2026 } } } } }
    local level = shoal.indicator.level { years = 1, surveys = { "north" } }
    local series = designs.run(gaps, constant(0.05, { indicators = { level = level } }))
    expect({ 0.08, 0.05, 0.05, 0.05 }, series("fishing_mortality"))
  end)

  it("gives a TAC that the limits bind, also when it is held", function()
    for every = 1, 3, 2 do
      local series =
        designs.run(designs.quiet_stock, constant(0.5, { every = every, limits = { up = 0.25, max = 15000 } }))
      expect({ 10000, 12500, 15000, 15000 }, series("tac"))
      local function limits()
        return 0, 9000
      end
      expect(
        { 9000, 9000, 9000 },
        designs.run(designs.quiet_stock, constant(0.5, { every = every, limits = limits }))("tac")
      )
    end
  end)

  it("mixes with years of fixed catch", function()
    local series = designs.run(stock, constant(0.05, { tac = { [2025] = 500, [2028] = 700 } }))
    assert.same({ 500, 700 }, { series("catch")[2025], series("catch")[2028] })
    expect({ 0.05, 0.05 }, series("fishing_mortality"), 2026)
    expect({ 0.05, 0.05 }, series("fishing_mortality"), 2029)
  end)

  it("takes a trial's changes before the TAC, and those to the catch after it", function()
    local trial = designs.quiet_stock:with { changes = { mean_f = { scale = 2 }, catch = { scale = 1.5 } } }
    local series = designs.run(trial, constant(0.02), recorded)
    assert.same({ 0.02, 4000, 6000 }, { series("advised_f")[2025], series("tac")[2025], series("catch")[2025] })
  end)

  it("closes the fishery below zero, and asks nothing of an empty stock", function()
    local series, results = designs.run(
      stock,
      advising("mean_f", function(now)
        return now.year == 2025 and -1 or now.year == 2026 and 0.001 or 3
      end)
    )
    assert.same({ 0, 0 }, { series("tac")[2025], results:events("base", "own").shortfall })
    assert.is_nil(results:events("base", "own").stuck_at_zero)
    assert.equal(series("biomass")[2027], series("tac")[2027])
  end)

  it("is realised exactly on random age-structured stocks", function()
    math.randomseed(13)
    for _ = 1, 20 do
      local plain, f = stocks.random(), stocks.uniform(0.01, 0.4)
      local first = tonumber(tostring(plain.ages):match("%d+"))
      local model = stocks.noisy(plain:with { mean_f_ages = (first + 1) .. "-" .. (first + 3) })
      model = model:with { changes = { catch = false, selectivity = { noise = 0.2 } } }
      for _, realised in pairs(designs.run(model, constant(f), { record = { { of = "mean_f" } } })("mean_f", 3)) do
        support.close(f, realised, 1e-9)
      end
    end
  end)

  it("has Fmsy as its reference point", function()
    local relative = shoal.statistic.mean { name = "F", of = "advised_f", years = "2025+", relative_to = "msy" }
    local _, results = designs.run(stock, constant(0.05), { statistics = { relative } })
    support.close(0.5, results:statistic("base", "constant F", "F").estimate, 1e-12)
  end)

  it("takes autocorrelated error from a trial, which warns if no procedure advises an F", function()
    local trial = designs.quiet_stock:with { changes = { mean_f = { noise = 0.3, rho = 0.6 } } }
    local series, results = designs.run(trial, constant(0.05, { every = 4 }), { replicates = 4000, last_year = 2028 })
    local function errors(year)
      return tables.map(designs.across(series, results, "fishing_mortality", year), function(f)
        return math.log(f / 0.05)
      end)
    end
    support.close(0.09, designs.covariance(errors(2027), errors(2027)), 0.09) -- 4 standard errors
    support.close(0.054, designs.covariance(errors(2027), errors(2028)), 0.12)
    support.contains(edges.warnings(function()
      designs.run(trial, designs.constant(100))
    end) .. "", "the change to mean_f has no effect")
  end)

  it("can be tuned", function()
    local design =
      { trials = { designs.quiet_stock }, procedures = { constant(0.1) }, last_year = 2200, replicates = 1 }
    local final = shoal.statistic.value { name = "B", of = "biomass", year = 2200 }
    local tuned = shoal.tune(design, { parameter = "f", between = { 0, 0.19 }, statistic = final, target = 300000 })
    support.close(0.08, tuned.parameters.f, 1e-3)
  end)
end)

describe("an advised effort", function()
  local half = advising("effort", function()
    return 0.5
  end)

  it("multiplies the mean F of the last three years", function()
    local history = {
      biomass = { [2021] = 1e5, [2022] = 1e5, [2023] = 1e5, [2024] = 1e5 },
      catch = { [2021] = 9e4, [2022] = 4000, [2023] = 6000, [2024] = 14000 },
    }
    expect({ 0.04, 0.04, 0.04 }, designs.run(stock:with { history = history }, half)("fishing_mortality"))
  end)

  it("needs a history", function()
    support.fails(function()
      designs.run(stock, half)
    end, "the mean F of 2022-2024", "has no fishing mortality")
  end)
end)

describe("an ensemble's effort", function()
  it("is a multiple of each member's own recent F", function()
    local members = tables.map({ 4000, 10000 }, function(catch)
      return stock:with { history = { biomass = { [2024] = 1e5 }, catch = { [2024] = catch } } }
    end)
    local series = designs.run(shoal.model.ensemble { members = members }, constant(2, { advises = "effort" }))
    expect({ 0.08 }, series("fishing_mortality", 1))
    expect({ 0.2 }, series("fishing_mortality", 2))
  end)
end)

describe("mistaken advice", function()
  it("stops at a TAC given as an F", function()
    support.fails(function()
      designs.run(stock, constant(8000))
    end, "returned 8000, which looks like a TAC")
  end)

  it("warns of an F given as a TAC or as its limit, but not of a closure or a small TAC", function()
    local function said(procedure)
      return (edges.warnings(function()
        designs.run(stock, procedure)
      end))
    end
    support.contains(said(designs.constant(0.2)), 'give it advises = "mean_f"')
    support.contains(said(constant(0.1, { limits = { max = 0.3 } })), "limits.max = 0.3 looks like an F")
    assert.same({ "", "" }, { said(designs.constant(0)), said(designs.constant(20)) })
  end)

  it("is refused without a true stock", function()
    support.fails(function()
      shoal.advise { procedure = constant(0.1), year = 2025, tac = 100 }
    end, "only through the true stock")
  end)
end)
