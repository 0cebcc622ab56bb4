-- Random members for ensembles of each kind of model. Call math.randomseed first.
local designs = require "support.designs"
local shoal = require "shoal"
local stocks = require "support.stocks"
local tables = require "shoal.internal.base.tables"

local uniform = stocks.uniform

-- It reads all that a rule can know of its member.
local curious = shoal.procedure {
  name = "curious",
  indicators = { level = shoal.indicator.level { years = 2, reference = 2023 } },
  rule = function(now)
    now.memory.sum = (now.memory.sum or 0) + now.level
    now:count("decided")
    local known = now:index(now:surveys()[1])[2023] + now:catches()[2023] + now:tacs()[2024]
    return now.tac * math.min(1.1, now.level) + 0.001 * known + now.memory.sum
  end,
}

local function varied_survey()
  local index = { [2023] = uniform(1, 9), [2024] = uniform(1, 9) }
  local calibration = { factor = 1, se = uniform(0, 0.2) }
  local survey = { q = uniform(0.001, 0.01), sigma = uniform(0.1, 0.5), rho = uniform(0, 0.6), last = uniform(-1, 1) }
  return tables.merge(survey, { past = index, calibration = calibration, power = math.random() < 0.5 and 1 or 0.8 })
end

local function random_curve()
  local error = { sigma = uniform(0.2, 0.8), rho = uniform(0, 0.7), last = uniform(-0.5, 0.5), lag = 3 }
  local form = ({ "beverton_holt", "ricker", "hockey_stick" })[math.random(3)]
  local shape = form == "hockey_stick" and { plateau = uniform(500, 900), breakpoint = uniform(300, 3000) }
    or { steepness = uniform(0.5, 0.9), unfished_spawners = uniform(3e3, 9e3) }
  return shoal.recruitment[form](tables.merge(error, shape))
end

local function age_structured_members(count)
  local base = stocks.random()
  return tables.map(tables.sequence(1, count), function()
    local mortality = { [2020] = uniform(0.1, 0.3), [2026 + math.random(5)] = uniform(0.1, 0.3) }
    return base:with {
      numbers = uniform(200, 900),
      numbers_error = { sd = uniform(0, 0.3) },
      natural_mortality = mortality,
      selectivity = shoal.selectivity.logistic { age50 = uniform(2, 4), age95 = 5 },
      recruitment = random_curve(),
      tac = { [2024] = uniform(50, 150), [2025] = uniform(50, 150) },
      history = {
        catch = { [2023] = uniform(50, 150) },
        spawning_biomass = { [2022] = 900, [2023] = uniform(500, 2000), [2024] = uniform(500, 2000) },
      },
      surveys = { a = varied_survey() },
      changes = { natural_mortality = { noise = uniform(0, 0.3) }, catch = { scale = uniform(0.8, 1.2) } },
    }
  end)
end

local function production_members(count)
  return tables.map(tables.sequence(1, count), function()
    return designs.stock:with {
      biomass = uniform(1e5, 2e5),
      growth_rate = uniform(0.1, 0.4),
      capacity = uniform(3e5, 6e5),
      shape = math.random() < 0.5 and 1 or uniform(0.5, 2),
      process_error = { sd = uniform(0, 1e4), rho = uniform(0, 0.5), last = uniform(-1e3, 1e3) },
      tac = { [2024] = uniform(5e3, 9e3) },
      history = { catch = { [2023] = uniform(5e3, 9e3) }, biomass = { [2024] = uniform(1e5, 2e5) } },
      surveys = { north = varied_survey() },
    }
  end)
end

local lua_model = shoal.model.custom {
  start_year = 2025,
  parameters = { growth = 0.3, capacity = 1000 },
  outputs = { "biomass", "number" },
  start = function(_, p)
    return { biomass = p.capacity / 2 }
  end,
  step = function(state, now, p)
    local biomass = state.biomass
    local grown = biomass + p.growth * biomass * (1 - biomass / p.capacity) * math.exp(0.2 * now:normal("growth"))
    state.biomass = math.max(1, grown - now.catch)
    return { biomass = biomass, number = now.replicate }
  end,
  equilibria = function(p)
    return { msy = { biomass = p.capacity / 2 } }
  end,
  tac = { [2024] = 30 },
  history = { catch = { [2023] = 30 } },
  surveys = { { name = "a", q = 0.01, sigma = 0.2, past = { [2023] = 5 } } },
  changes = { growth = { scale = 0.9, years = "2028+" } },
}

local function lua_members(count)
  return tables.map(tables.sequence(1, count), function()
    local parameters = { growth = uniform(0.2, 0.5), capacity = uniform(500, 2000) }
    return lua_model:with { parameters = parameters, surveys = { a = varied_survey() } }
  end)
end

local own_curve = shoal.recruitment.custom {
  recruits = function(spawners)
    return math.sqrt(spawners) * 10
  end,
  sigma = 0.3,
  lag = 3,
}

return {
  curious = curious,
  own_curve = own_curve,
  lua_model = lua_model,
  age_structured = age_structured_members,
  production = production_members,
  lua = lua_members,
}
