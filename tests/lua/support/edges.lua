-- One small stock of each kind, with an MSY near 100, for tests of collapse and closure.
local context = require "shoal.internal.base.context"
local shoal = require "shoal"

local edges = {}

edges.production = shoal.model.production {
  name = "production",
  start_year = 2025,
  biomass = 500,
  growth_rate = 0.4,
  capacity = 1000,
  process_error = { sd = 30 },
  tac = { [2024] = 100 },
}

edges.baranov = shoal.model.age_structured {
  name = "baranov",
  start_year = 2025,
  ages = "1-4",
  numbers = { 200, 130, 70, 60 },
  natural_mortality = 0.3,
  maturity = { 0, 0.5, 1, 1 },
  weight_start = { 0.5, 1, 1.5, 2 },
  weight_mid = { 0.5, 1, 1.5, 2 },
  selectivity = { 0.5, 1, 1, 1 },
  recruitment = shoal.recruitment.beverton_holt { steepness = 0.7, unfished_recruits = 300, sigma = 0.4 },
  tac = { [2024] = 100 },
}

edges.pope = edges.baranov:with { name = "pope", fishing = "pope" }

-- Its author lets an empty stock have an F of 0.
edges.lua = shoal.model.custom {
  name = "lua",
  start_year = 2025,
  tac = { [2024] = 100 },
  outputs = { "biomass", "fishing_mortality" },
  equilibria = { msy = { biomass = 500, fishing_mortality = 0.2 } },
  start = function()
    return { biomass = 500 }
  end,
  step = function(state, now)
    local biomass, catch = state.biomass, math.min(now.catch, state.biomass)
    state.biomass = catch < biomass and biomass + 0.4 * biomass * (1 - biomass / 1000) - catch or 0
    return { biomass = biomass, catch = catch, fishing_mortality = biomass > 0 and catch / biomass or 0 }
  end,
}

-- The warnings that an action gives, as one text, and what it returns.
function edges.warnings(action)
  local warn, said = context.warn, {}
  function context.warn(format, ...)
    table.insert(said, format:format(...))
  end
  local succeeded, result = pcall(action)
  context.warn = warn
  assert(succeeded, result)
  return table.concat(said, "\n"), result
end

return edges
