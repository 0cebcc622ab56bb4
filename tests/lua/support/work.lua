-- One small piece of each kind of work that runs on the workers, for the tests of races and leaks.
local designs = require "support.designs"
local shoal = require "shoal"
local tables = require "shoal.internal.base.tables"

local work = {}

-- Simulated: r 0.3, K 1000, and an index with a fixed wobble.
local catch, index, biomass = {}, {}, 1000
for year = 2005, 2024 do
  catch[year], index[year] = year < 2015 and 100 or 30, 0.01 * biomass * math.exp(0.1 * math.sin(year * year))
  biomass = biomass + 0.3 * biomass * (1 - biomass / 1000) - catch[year]
end

function work.assessment()
  local indices = { { name = "cpue", values = index } }
  return shoal.assessment.production { catch = catch, indices = indices, growth_rate = 0.3, starts = 1 }
end

work.lua_model = shoal.model.custom {
  name = "in Lua",
  start_year = 2025,
  tac = designs.stock.tac,
  surveys = designs.stock.surveys,
  outputs = { "biomass" },
  start = function()
    return { biomass = 100000 }
  end,
  step = function(state, now)
    state.biomass = state.biomass * math.exp(0.1 * now:normal("growth"))
    return { biomass = state.biomass, catch = now.catch }
  end,
}

function work.rule(rule)
  return shoal.procedure { name = "own", rule = rule }
end

function work.design(changes)
  local design = { trials = { designs.stock }, procedures = { designs.follower }, last_year = 2029, replicates = 300 }
  design.statistics = { shoal.statistic.value { name = "final", of = "biomass", year = 2029 } }
  return tables.merge(design, changes)
end

function work.evaluate(changes)
  return shoal.evaluate(work.design(changes))
end

return work
