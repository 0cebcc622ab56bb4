-- Input that could be accepted and then have no effect, or the wrong one.
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"

local stock, follower = designs.stock, designs.follower

describe("a list in place of a table by year", function()
  local list = { 90, 110 }
  for name, changes in pairs {
    tac = { tac = list },
    ["survey_overrides.north"] = { survey_overrides = { north = list } },
  } do
    it("is refused as a procedure's " .. name, function()
      support.fails(function()
        designs.run(stock, follower:with(changes))
      end, name .. " is a list")
    end)
  end

  it("is refused in a model and in advice", function()
    support.fails(function()
      stock:with { history = { catch = list } }
    end, "history.catch is a list")
    support.fails(function()
      stock:with { surveys = { north = { past = list } } }
    end, "index is a list")
    support.fails(function()
      shoal.advise { procedure = follower, year = 2025, tac = 1, surveys = { { name = "north", past = list } } }
    end, "shoal.advise: the index of 'north' is a list")
  end)
end)

it("warns of a change to a survey that is not simulated in those years", function()
  local run = support.run_script [[
    local shoal = require "shoal"
    local surveys = { { name = "s", q = 1, sigma = 0.1, past = { [2025] = 1 } } }
    local base = shoal.model.production {
      start_year = 2025, biomass = 1, growth_rate = 1, capacity = 1, tac = { [2024] = 0 }, surveys = surveys }
    local trials = shoal.trials(base, {
      { name = "unseen", surveys = { s = { scale = 2, years = 2025 } } },
      { name = "seen", surveys = { s = { scale = 2, years = "2025+" } } },
    })
    shoal.evaluate { trials = trials, procedures = { shoal.procedures.constant_catch }, last_year = 2026 }]]
  local expected = "warning: script.lua:6: trial 'unseen': a change to the survey 's' has no effect, "
  assert.equal(expected .. "since it is not simulated in those years\n", run.stderr)
end)

it("warns of a limit that looks like a percentage", function()
  local script = 'require("shoal").procedure { name = "a", rule = print, limits = { up = %s } }'
  local expected = "warning: script.lua:1: procedure 'a': limits.up = 20 allows a rise of 2000%. For 20%, write 0.2\n"
  assert.equal(expected, support.run_script(script:format(20)).stderr)
  assert.equal("", support.run_script(script:format(1)).stderr)
end)

it("never gives limits(now) the parameters in place of `now`", function()
  local function limits(now)
    return { max = 1.1 * now.tac }
  end
  support.fails(function()
    designs.run(stock, follower:with { parameters = { tac = 500 }, limits = limits })
  end, "the limits returned a table")
end)

it("lets a custom model's step go through its parameters", function()
  local model = shoal.model.custom {
    start_year = 2025,
    tac = { [2024] = 0 },
    parameters = { north = 2, south = 3 },
    outputs = { "biomass" },
    start = function()
      return {}
    end,
    step = function(_, _, p)
      return { biomass = shoal.math.sum(p) }
    end,
  }
  assert.equal(5, designs.run(model, designs.constant(0))("biomass")[2025])
end)
