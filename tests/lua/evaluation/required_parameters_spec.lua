local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"

local needy = shoal.procedure {
  name = "needy",
  required = { "catch", "share" },
  rule = function(_, p)
    return p.catch * p.share
  end,
}
local ready = needy:with { parameters = { catch = 100, share = 0.5 } }

local function first_tac(procedure)
  return designs.run(designs.stock, procedure)("tac")[2025]
end

local function refused(procedure, ...)
  support.fails(function()
    first_tac(procedure)
  end, ...)
end

describe("required parameters", function()
  it("are named when missing, and may come from :with or a grid", function()
    refused(needy, "procedure 'needy' needs the parameters 'catch', 'share'")
    assert.equal(50, first_tac(ready))
    assert.equal(6, first_tac(shoal.grid({ procedure = needy, parameters = { catch = { 3 }, share = { 2 } } })[1]))
  end)

  it("are checked before advice", function()
    support.fails(function()
      shoal.advise { procedure = needy, year = 2025, tac = 1, surveys = { { name = "a", index = { [2024] = 1 } } } }
    end, "needs the parameters")
  end)

  it("do not bind a variant with its own rule", function()
    local function rule()
      return 7
    end
    assert.equal(7, first_tac(needy:with { rule = rule, check = false }))
    refused(needy:with { rule = rule, required = needy.required }, "needs the parameters")
  end)
end)

describe("a procedure's check", function()
  it("is called once, with the parameters and the surveys", function()
    local calls = {}
    first_tac(ready:with {
      check = function(p, surveys)
        table.insert(calls, { p.catch, surveys })
      end,
    })
    assert.same({ { 100, { "north", "south" } } }, calls)
  end)

  it("refuses by an error or by false", function()
    refused(
      ready:with {
        check = function()
          error("too high")
        end,
      },
      "procedure 'needy'",
      "too high"
    )
    refused(
      ready:with {
        check = function()
          return false
        end,
      },
      "its check returned false"
    )
  end)
end)

describe("an indicator's `from`", function()
  local p = shoal.indicator.parameters { reference = "2021-2023", weights = "equal", years = 9 }

  it("gives only the index's fields, and yields to those given", function()
    local level = shoal.indicator.level { from = p, years = 2, weights = "inverse_variance" }
    assert.same({ "2021-2023", "inverse_variance", 2 }, { level.reference, level.weights, level.years })
    assert.is_nil(level.surveys)
    assert.equal("equal", level:with({ from = p }).weights)
    assert.is_nil(shoal.indicator.slope({ from = p, years = 2 }).reference)
  end)
end)

describe("shoal check", function()
  it("lets a tuning or an optimisation give a required parameter", function()
    local script = support.file(
      "search.lua",
      [[
        local shoal = require "shoal"
        local stock = shoal.model.production { start_year = 2025, biomass = 5, growth_rate = 0.2, capacity = 9,
          tac = { [2024] = 1 } }
        local rule = shoal.procedure { name = "r", required = { "catch" }, rule = function(_, p) return p.catch end }
        local final = shoal.statistic.value { name = "final", of = "biomass", year = 2030 }
        local design = { trials = { stock }, statistics = { final }, last_year = 2030 }
        shoal.tune(design, { procedure = rule, parameter = "catch", between = { 0, 1 }, statistic = final, target = 4 })
        shoal.optimise(design, { procedure = rule, parameters = { catch = { 0, 1 } }, maximise = final })
      ]]
    )
    local run = support.shoal { "check", script }
    assert.equal(0, run.status, run.stderr)
    support.contains(run.stdout, "a tuning of catch", "an optimisation of catch")
  end)
end)
