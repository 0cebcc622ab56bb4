local context = require "shoal.internal.base.context"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local stat = shoal.statistic

local stock =
  shoal.model.production { start_year = 2025, biomass = 800, growth_rate = 0.8, capacity = 1000, tac = { [2024] = 0 } }
local plan = shoal.procedure {
  name = "plan",
  parameters = { first = 0, second = 0, third = 0 },
  rule = function(now, p)
    return ({ p.first, p.second, p.third })[now.year - 2024] or 0
  end,
}
local total = stat.total { name = "total", of = "catch", years = "2025-2027" }
local left = stat.value { name = "left", of = "biomass", year = 2028, at_least = 400 }
local design =
  { trials = { stock }, procedures = { plan }, statistics = { total, left }, last_year = 2028, replicates = 1 }
local range = { 0, 500 }

local function optimise(goal, changes)
  return shoal.optimise(tables.merge(design, changes), tables.merge({ maximise = "total" }, goal))
end

describe("a grid", function()
  it("has every combination, named by its values, and nests in a design", function()
    local grid = shoal.grid { procedure = plan, parameters = { second = { 1, 2.5 }, first = { 10, 20 } } }
    local results = shoal.evaluate(tables.merge(design, { procedures = { plan, { grid } } }))
    assert.equal(5, #results.procedures)
    assert.equal("plan first=10 second=2.5", results.procedures[3])
    assert.same(
      { 0, 11, 12.5, 21, 22.5 },
      tables.map(results.procedures, function(name)
        return results:statistic(stock.name, name, "total").estimate
      end)
    )
  end)

  it("takes names from a function of all the parameters", function()
    local function name(p)
      return p.first .. "/" .. p.third
    end
    assert.equal("7/0", shoal.grid({ procedure = plan, parameters = { first = { 7 } }, name = name })[1].name)
  end)

  it("refuses unknown parameters, empty lists and repeats", function()
    for message, parameters in pairs {
      ["'frist'"] = { frist = { 1 } },
      ["parameters.first must not be empty"] = { first = {} },
      ["repeats the name 'plan first=1'"] = { first = { 1, 1 } },
    } do
      support.fails(function()
        shoal.grid { procedure = plan, parameters = parameters }
      end, message)
    end
  end)
end)

describe("optimising", function()
  -- The total is B(2025) - B(2028) + the three surpluses, so it is highest with B = K/2 in 2026 and 2027 and 400 left:
  -- catches of 800 + 128 - 500, MSY = 200, and 500 + 200 - 400.
  it("finds the known best catches of a Schaefer stock under a binding criterion, from any seed", function()
    for seed = 1, 3 do
      local goal =
        { parameters = { first = range, second = range, third = range }, tolerance = 1e-5, generations = 300 }
      local best, report = optimise(goal, { seed = seed })
      assert.near(928, report.reached, 0.01)
      for name, catch in pairs { first = 428, second = 200, third = 300 } do
        assert.near(catch, best.parameters[name], 3) -- 3 t from K/2 costs only 0.007 t
      end
      assert.is_true(report.feasible and report.converged and report.check.passed)
      assert.same({}, report.on_bounds)
    end
  end)

  it("minimises over a weighted reference set, in whole numbers", function()
    local trials = shoal.trials(stock, { { name = "exact" }, { name = "over", catch = { scale = 2 } } })
    local _, report = shoal.optimise(
      tables.merge(design, {
        trials = { shoal.reference_set { trials = trials, weights = { 3, 1 } } },
        statistics = { total:with { estimate = "mean", at_least = 21 } },
      }),
      { parameters = { first = { 0, 40 } }, whole = { "first" }, minimise = "total" }
    )
    assert.same({ first = 17 }, report.parameters) -- 1.25 x is at least 21
  end)

  it("says when a bound holds it back, and when it ran out of generations", function()
    local _, report = optimise { parameters = { first = { 0, 100 } } }
    assert.same({ "first" }, report.on_bounds)
    _, report = optimise { parameters = { first = range }, generations = 2 }
    assert.same({ false, 24 }, { report.converged, report.evaluations })
    support.contains(table.remove(context.warnings), "not settled after 2")
  end)

  it("stops when nothing is feasible, or takes the nearest on request", function()
    local goal, impossible =
      { parameters = { first = range } }, { statistics = { total, left:with { at_least = 2000 } } }
    support.fails(function()
      optimise(goal, impossible)
    end, "no candidate meets the criteria", "should be at least 2000")
    local best, report = optimise(tables.merge(goal, { if_infeasible = "nearest" }), impossible)
    assert.near(0, best.parameters.first, 1)
    assert.is_false(report.feasible or report.check.passed)
    support.contains(table.remove(context.warnings), "no candidate meets")
  end)

  it("reports what an evaluation gives on each seed, and warns just when the check fails", function()
    local risk = stat.value { name = "risk", of = "biomass", year = 2028, below = 100000, at_most = 0.3 }
    local noisy = { trials = { designs.stock }, statistics = { total, risk }, replicates = 100 }
    local passes = { [0] = 0, [3] = 0 }
    for seed = 1, 6 do
      for margin in pairs(passes) do
        context.warnings = {}
        local goal = { parameters = { first = { 0, 60000 } }, margin = margin, tolerance = 0.02 }
        local best, report = optimise(goal, tables.merge(noisy, { seed = seed }))
        for used, rows in pairs { [seed] = report.rows, [seed + 1] = report.check.rows } do
          local results = shoal.evaluate(tables.merge(design, noisy, { procedures = { best }, seed = used }))
          assert.same(tables.pluck(results:rows(), "estimate"), tables.pluck(rows, "estimate"))
        end
        assert.is_true(report.rows[2].estimate + margin * report.rows[2].se <= 0.3 + 1e-9)
        assert.equal(report.check.rows[2].met, report.check.passed)
        assert.equal(report.check.passed, not table.concat(context.warnings):find("on the fresh seed"))
        passes[margin] = passes[margin] + (report.check.passed and 1 or 0)
      end
    end
    assert.is_true(passes[0] < passes[3])
  end)

  it("gives the same answer when a generation is too large for one simulation", function()
    local goals, goal =
      require "shoal.internal.evaluation.search.goal", { parameters = { first = range, second = range } }
    local usual, _, together = goals.batch_bytes, optimise(goal)
    goals.batch_bytes = 1
    local _, apart = optimise(goal)
    goals.batch_bytes = usual
    assert.same(together, apart)
  end)

  it("searches a parameter that a library rule leaves unset", function()
    local _, report = optimise({ parameters = { rate = { 10, 20 } } }, {
      trials = { designs.stock },
      procedures = { shoal.procedures.constant_harvest_rate:with { parameters = { surveys = { "north" } } } },
    })
    assert.near(20, report.parameters.rate, 0.1)
  end)

  it("names the mistake in a goal", function()
    for message, goal in pairs {
      ["'frist'"] = { parameters = { frist = range } },
      ["parameters must not be empty"] = { parameters = {} },
      ["the lower first"] = { parameters = { first = { 2, 1 } } },
      ["not both"] = { minimise = "left" },
      ["'totl'"] = { maximise = "totl" },
      ["not in `parameters`"] = { whole = { "second" } },
      ["must be a whole number"] = { parameters = { first = { 0, 1.5 } }, whole = { "first" } },
      ["must differ"] = { check_seed = 1 },
    } do
      support.fails(function()
        optimise(tables.merge({ parameters = { first = range } }, goal))
      end, message)
    end
  end)

  local script = [[
    local shoal = require "shoal"
    local stock = shoal.model.production {
      start_year = 2025, biomass = 800, growth_rate = 0.5, capacity = 1000, process_error = { sd = 30 }, tac = { [2024] = 0 } }
    local design = { trials = { stock }, procedures = { shoal.procedures.constant_catch }, last_year = 2030, replicates = 50,
      statistics = { shoal.statistic.mean { name = "catch", of = "catch", years = "2025+" } } }
    local best, report = shoal.optimise(design, { parameters = { catch = { 0, 500 } }, maximise = "catch" })
    print(report.verdict)
    design.procedures = { best }
    shoal.evaluate(design):save { standard_figures = false }
  ]]

  it("is recorded in run.json and the report, the same on any number of threads", function()
    local saved = tables.map({ 1, 3 }, function(threads)
      local run = support.run_script(script, { "--out", "out", "--threads", threads })
      support.contains(support.read(run.folder .. "/out/report.html"), "Optimisation of constant catch", "fresh seed 2")
      return support.read(run.folder .. "/out/run.json"):match('"optimisations".-"verdict"[^\n]*')
    end)
    support.contains(saved[1], '"between"', '"passed"')
    assert.equal(saved[1], saved[2])
  end)

  it("is described by shoal check, which goes on past it", function()
    local run = support.shoal { "check", support.file("script.lua", script) }
    support.contains(run.stdout, "an optimisation of catch", "an evaluation", "No mistakes found")
  end)
end)
