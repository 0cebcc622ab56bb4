local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local stat, stock = shoal.statistic, designs.quiet_stock
local catch = stat.value { name = "catch", of = "catch", year = 2027, estimate = "mean" }

local function design(trials, statistic)
  local procedures = { designs.constant(1000) }
  return {
    trials = trials,
    procedures = procedures,
    statistics = { statistic or catch },
    last_year = 2030,
    replicates = 200,
  }
end

local function estimates(trials)
  return tables.pluck(shoal.evaluate(design(trials)):rows(), "estimate")
end

local pair = shoal.trials(stock, { { name = "exact" }, { name = "double", catch = { scale = 2 } } })

describe("trials", function()
  it("leave the base as it is, bit for bit, when empty", function()
    local empty = shoal.trials(designs.stock, { { name = "empty" } })[1]
    assert.same(
      designs.run(designs.stock, designs.follower)("biomass", 2),
      designs.run(empty, designs.follower)("biomass", 2)
    )
  end)

  it("replace fields, or start from another model", function()
    local trial =
      shoal.trials(stock, { { name = "a", model = pair[2], with = { capacity = 4e5 }, catch = { add = 5 } } })[1]
    assert.equal(4e5, trial.capacity)
    assert.same({ 2005 }, estimates { trial })
  end)

  it("report a mistake at its entry's line", function()
    for _, mistake in ipairs { "cacth = { scale = 2 }", "catch = { scael = 2 }", "with = { capacity = -1 }" } do
      local run = support.run_script(([[
local shoal = require "shoal"
local base = shoal.model.production { start_year = 2025, biomass = 1, growth_rate = 0.2, capacity = 5, tac = { [2024] = 1 } }
shoal.trials(base, {
  { name = "good", catch = { scale = 2 } },
  { name = "bad (1)", %s },
})]]):format(mistake))
      support.contains(run.stderr, "script.lua:5: trial 'bad (1)'")
    end
  end)

  it("cross factors, with the changes in order", function()
    local crossed = shoal.trials(
      stock,
      shoal.cross {
        factors = {
          { { name = "a" }, { name = "b", catch = { scale = 2 } } },
          { { name = "x" }, { name = "y", catch = { add = 7 } } },
        },
      }
    )
    assert.same({ "a, x", "a, y", "b, x", "b, y" }, tables.pluck(crossed, "name"))
    assert.same({ 1000, 1007, 2000, 2007 }, estimates(crossed))
  end)
end)

describe("a reference set", function()
  it("pools by weight, and simulates each member once", function()
    local set = shoal.reference_set { trials = pair, weights = { exact = 3, double = 1 } }
    assert.same({ 1000, 2000, 1250 }, estimates { pair, set })
    assert.same({ 1500 }, estimates { set:with { weights = false } })
    local fields = require("shoal.internal.base.types").record(require("shoal.internal.evaluation.design").fields)
    local at = { owner = "test" }
    assert.equal(2, #require("shoal.internal.evaluation.design").new(fields.check(design { pair, set }, at), at).frames)
  end)

  it("refuses wrong weights, and two models of one name", function()
    support.fails(function()
      shoal.reference_set { trials = pair, weights = { 1 } }
    end, "has 1 values, but there are 2 trials")
    support.fails(function()
      estimates { stock:with { name = "double" }, shoal.reference_set { trials = pair } }
    end, "repeats the name 'double'")
  end)
end)

describe("tuning", function()
  local function tune(trials, statistic, target, between)
    local goal = { parameter = "catch", between = between or { 0, 30000 }, statistic = statistic, target = target }
    return shoal.tune(design(trials, statistic), goal)
  end

  it("finds a known value on a reference set, in few evaluations", function()
    local tuned, report = tune({ shoal.reference_set { trials = pair } }, catch, 3000, { 0, 9000 })
    assert.near(2000, tuned.parameters.catch, 0.9)
    assert.is_true(report.evaluations <= 6)
  end)

  it("takes the nearer end on request, when the target is out of reach", function()
    local goal = { parameter = "catch", between = { 0, 1000 }, statistic = catch, if_not_crossed = "nearest" }
    local tuned, report = shoal.tune(design({ designs.stock }, catch), tables.merge(goal, { target = 3000 }))
    assert.same({ 1000, false }, { tuned.parameters.catch, report.crossed })
    support.contains(table.remove(require("shoal.internal.base.context").warnings), "3000 is not crossed", "nearer end")
    tuned, report = shoal.tune(design({ designs.stock }, catch), tables.merge(goal, { target = 400 }))
    assert.near(400, tuned.parameters.catch, 0.1)
    assert.is_true(report.crossed)
  end)

  it("ends at the edge of a step, on the safe side", function()
    local low = { name = "low", of = "biomass", below = 60000 }
    for statistic, target in pairs {
      [stat.value(tables.merge(low, { year = 2030 }))] = 0.4,
      [stat.years_at_risk(tables.merge(low, { years = "2026+", risk = 0.35 }))] = 2,
    } do
      local tuned, report = tune({ designs.stock }, statistic, target)
      local function at(value)
        local varied = tables.merge(design({ designs.stock }, statistic), { procedures = { designs.constant(value) } })
        return shoal.evaluate(varied):rows()[1].estimate
      end
      assert.equal(report.reached, at(tuned.parameters.catch))
      assert.is_true(report.reached <= target + 1e-9 and at(tuned.parameters.catch + 3) > target)
    end
  end)

  it("says what range it reached", function()
    support.fails(function()
      tune({ stock }, catch, 5000, { 100, 900 })
    end, "goes from 100 at catch = 100 to 900 at 900")
  end)

  it("is recorded with later results", function()
    tune({ stock }, catch, 500, { 100, 900 })
    local run = require("shoal.internal.base.values").private(shoal.evaluate(design { stock })).run
    assert.near(500, run.description.tunings[#run.description.tunings].value, 0.1)
  end)

  it("gives the acceptance script's mu", function()
    local script = support.project .. "/tests/acceptance/age_structured.lua"
    local run = support.shoal { "run", script, "--replicates", "20000", "--", "tune" }
    assert.near(1.0046, tonumber(run.stdout:match("mu (%S+)")), 0.002)
  end)
end)
