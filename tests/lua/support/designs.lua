-- Small models and procedures that the specs vary.
local shoal = require "shoal"
local tables = require "shoal.internal.base.tables"

local designs = {}

designs.stock = shoal.model.production {
  start_year = 2025,
  biomass = 100000,
  growth_rate = 0.2,
  capacity = 500000,
  process_error = { sd = 15000, rho = 0.3 },
  tac = { [2024] = 8000 },
  surveys = {
    { name = "north", q = 0.001, sigma = 0.3, past = { [2021] = 80, [2022] = 100, [2023] = 90, [2024] = 120 } },
    { name = "south", q = 0.01, sigma = 0.6, rho = 0.4, past = { [2021] = 900, [2023] = 1100, [2024] = 700 } },
  },
}

designs.quiet_stock = designs.stock:with { process_error = { sd = 0 } }

designs.follower = shoal.procedure {
  name = "follower",
  parameters = { gain = 0.5 },
  indicators = {
    level = shoal.indicator.level { years = 3, reference = "2021-2023" },
    slope = shoal.indicator.slope { years = 4 },
  },
  rule = function(now, p)
    return now.tac * (1 + p.gain * now.slope) * math.min(1, now.level)
  end,
  limits = { up = 0.2, down = 0.3 },
}

function designs.constant(catch)
  return shoal.procedures.constant_catch:with { parameters = { catch = catch } }
end

-- Runs one procedure under one model. Returns series(key, replicate), a table by year, and the results.
function designs.run(model, procedure, settings)
  local defaults = { trials = { model }, procedures = { procedure }, last_year = model.start_year + 9, replicates = 3 }
  local results = shoal.evaluate(tables.merge(defaults, settings))
  return function(key, replicate)
    return results:replicate(model.name, procedure.name, key, replicate or 1)
  end,
    results
end

-- A series' value in one year for every replicate.
function designs.across(series, results, key, year)
  return tables.map(tables.sequence(1, results.replicates), function(replicate)
    return series(key, replicate)[year]
  end)
end

function designs.mean(list)
  local total = 0
  for _, value in ipairs(list) do
    total = total + value
  end
  return total / #list
end

function designs.covariance(first, second)
  local a, b = designs.mean(first), designs.mean(second)
  return designs.mean(tables.map(first, function(value, index)
    return (value - a) * (second[index] - b)
  end))
end

return designs
