local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local schaefer = shoal.model.custom {
  start_year = 2025,
  tac = designs.stock.tac,
  surveys = designs.stock.surveys,
  parameters = { growth_rate = 0.2, capacity = 500000, sd = 15000, rho = 0.3 },
  outputs = { "biomass", "fishing_mortality" },
  equilibria = function(p)
    return { msy = { biomass = p.capacity / 2, fishing_mortality = p.growth_rate / 2 } }
  end,
  start = function()
    return { biomass = 100000, error = 0 }
  end,
  step = function(state, now, p)
    local biomass = state.biomass
    local catch = math.min(now.catch, biomass)
    state.error = p.rho * state.error + math.sqrt(1 - p.rho ^ 2) * p.sd * now:normal("process error")
    local following = biomass + p.growth_rate * biomass * (1 - biomass / p.capacity) - catch + state.error
    state.biomass = biomass > 0 and math.max(0, following) or 0
    return { biomass = biomass, catch = catch, fishing_mortality = biomass > 0 and catch / biomass or 0 }
  end,
}

describe("a Schaefer model written in Lua", function()
  it("matches the built-in one, replicate by replicate and under trials", function()
    local entries = {
      { name = "base" },
      {
        name = "changed",
        growth_rate = { { noise = 0.3 }, { scale = 0.5, years = "2028-2030" } },
        catch = { scale = 4 },
        surveys = { north = { scale = 2 } },
      },
    }
    local statistics = { shoal.statistic.value { name = "final", of = "biomass", year = 2044, relative_to = "msy" } }
    local function evaluate(model)
      local design =
        { trials = shoal.trials(model, entries), procedures = { designs.follower }, statistics = statistics }
      return shoal.evaluate(tables.merge(design, { last_year = 2044, replicates = 100 }))
    end
    local built_in, own = evaluate(designs.stock), evaluate(schaefer)
    for _, trial in ipairs(own.trials) do
      local expected = built_in:values(trial, "follower", "final")
      for replicate, value in ipairs(own:values(trial, "follower", "final")) do
        support.close(expected[replicate], value, 1e-9)
      end
      assert.same(built_in:events(trial, "follower"), own:events(trial, "follower"))
    end
    assert(own:events("changed", "follower").shortfall > 0)
    support.contains(shoal.figure.kobe({ results = own }).svg, "changed")
  end)
end)

describe("a mistake in a Lua model", function()
  local shared = { biomass = 1 }
  local function returning(outputs)
    return {
      step = function()
        return outputs
      end,
    }
  end
  for message, fields in pairs {
    ["the step returned nil, not a table"] = returning(nil),
    ["the unknown output 'catches' (did you mean 'catch'?)"] = returning {
      biomass = 1,
      fishing_mortality = 0,
      catches = 1,
    },
    ["returned NaN for 'biomass'"] = returning { biomass = 0 / 0, fishing_mortality = 0 },
    ["for a survey to see, returned -1"] = returning { biomass = -1, fishing_mortality = 0 },
    ["cannot be 'grwoth_rate' (did you mean 'growth_rate'?)"] = { changes = { grwoth_rate = { scale = 2 } } },
    ["sees cannot be 'numbers'"] = { surveys = { north = { sees = "numbers" } } },
    ["cannot set p.sd"] = {
      step = function(_, _, p)
        p.sd = 1
      end,
    },
    ["changes 'shared'"] = {
      start = function()
        shared.error = 0
        return shared
      end,
    },
  } do
    it("says: " .. message, function()
      support.fails(function()
        designs.run(schaefer:with(fields), designs.constant(0))
      end, "custom_model_spec.lua:", message)
    end)
  end
end)

describe("Lua functions replace", function()
  it("implementation, with a memory for each replicate", function()
    local function implement(tac, now)
      now.memory.years = (now.memory.years or 0) + 1
      return tac + now.memory.years
    end
    local model = designs.stock:with { implement = implement, changes = { catch = { scale = 2 } } }
    assert.same(
      { 22, 24, 26 },
      { table.unpack(designs.run(model, designs.constant(10), { replicates = 70 })("catch", 70), 2025, 2027) }
    )
  end)

  it("observation, which may be missing", function()
    local function observe(expected, now)
      return now.year ~= 2026 and expected * math.exp(0.3 * now:normal("survey north")) or nil
    end
    local own = designs.run(designs.stock:with { surveys = { north = { observe = observe } } }, designs.constant(10))(
      "survey:north",
      3
    )
    support.close(designs.run(designs.stock, designs.constant(10))("survey:north", 3)[2030], own[2030], 1e-14)
    assert.is_nil(own[2026])
  end)
end)
