-- Each kind of work gives the same on four threads as on one. CI also runs this under the thread sanitizer.
local context = require "shoal.internal.base.context"
local designs = require "support.designs"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local work = require "support.work"

local function on_threads(threads, action)
  context.options.threads = threads
  local result = action()
  context.options.threads = nil
  return result
end

local function agrees(action)
  local alone = on_threads(1, action)
  assert.is_not_nil(next(alone))
  assert.same(alone, on_threads(4, action))
end

local function final_biomass(changes)
  local results, all = work.evaluate(changes), {}
  for _, trial in ipairs(results.trials) do
    for _, procedure in ipairs(results.procedures) do
      all[#all + 1] = { results:values(trial, procedure, "final"), results:events(trial, procedure) }
    end
  end
  return all
end

describe("the workers agree on", function()
  it("rules under built-in and Lua models", function()
    local remembering = work.rule(function(now)
      now.memory.total = (now.memory.total or 0) + math.random()
      return 1000 * now.memory.total
    end)
    agrees(function()
      return final_biomass { trials = { designs.stock, work.lua_model }, procedures = { designs.follower, remembering } }
    end)
  end)

  it("an age-structured model", function()
    math.randomseed(1)
    local model = stocks.noisy(stocks.random())
    agrees(function()
      return final_biomass { trials = { model }, procedures = { designs.constant(10) } }
    end)
  end)

  it("a procedure that fits a model each year", function()
    local model = work.assessment():model { tac = { [2024] = 30 } }
    agrees(function()
      return final_biomass { trials = { model }, procedures = { shoal.procedures.model_based }, replicates = 70 }
    end)
  end)

  it("refits", function()
    local model = work.assessment():model {}
    local entries = tables.map({ 0.2, 0.25, 0.35, 0.4 }, function(rate)
      return { name = "r " .. rate, refit = { growth_rate = rate } }
    end)
    agrees(function()
      return tables.pluck(shoal.trials(model, entries), "capacity")
    end)
  end)

  it("quantiles of enough values to share out", function()
    agrees(function()
      local results = work.evaluate { procedures = { designs.constant(8000) }, replicates = 14000, last_year = 2044 }
      return results:trajectory("base", results.procedures[1], "biomass")
    end)
  end)

  it("which replicate's failure to report", function()
    local failing = work.rule(function()
      return math.random() < 0.99 and 1 or error("no advice")
    end)
    agrees(function()
      local _, message = pcall(work.evaluate, { procedures = { failing } })
      support.contains(message, "no advice", "replicate")
      return { message }
    end)
  end)
end)
