-- Stocks to forecast, and a forecast written out on its own, by bisection.
local shoal = require "shoal"
local tables = require "shoal.internal.base.tables"

local forecasts = {}

local function uniform(lowest, highest)
  return lowest + (highest - lowest) * math.random()
end

local function by_age(ages, lowest, highest)
  return tables.map(tables.sequence(1, ages), function()
    return uniform(lowest, highest)
  end)
end

local function fleet(name, ages, control)
  return tables.merge(control, {
    name = name,
    selectivity = by_age(ages, 0.1, 1),
    retention = by_age(ages, 0.3, 1),
    discard_mortality = by_age(ages, 0.2, 1),
    weight = by_age(ages, 0.5, 4),
    discard_weight = by_age(ages, 0.2, 1),
  })
end

-- The fields of a random stock with 1,000 recruits each year. `control` is "share", "effort", or nil for one fishery.
function forecasts.random(control)
  local ages, part = math.random(4, 40), uniform(0.2, 0.8)
  local numbers = by_age(ages, 50, 500)
  numbers[1] = 1000
  return {
    start_year = 2025,
    ages = "1-" .. ages,
    plus_group = math.random() < 0.7,
    numbers = numbers,
    natural_mortality = by_age(ages, 0.1, 0.5),
    maturity = by_age(ages, 0.2, 1),
    weight_start = by_age(ages, 0.5, 4),
    weight_mid = by_age(ages, 0.5, 4),
    before_spawning = { fishing = by_age(ages, 0, 0.9), natural = by_age(ages, 0, 0.9) },
    mean_f_ages = "2-4",
    selectivity = not control and by_age(ages, 0.1, 1) or nil,
    fleets = control and {
      fleet("a", ages, { [control] = part }),
      fleet("bycatch", ages, { fishing_mortality = 0.02 }),
      fleet("b", ages, { [control] = 1 - part }),
    },
    tac_counts = math.random() < 0.5 and "landings" or "catch",
    recruitment = shoal.recruitment.resampled { recruits = { 1000, 1000 } },
    tac = { [2025] = 200, [2026] = 220 },
  }
end

-- One year of a stock with fleets by effort, at this multiple of their efforts.
function forecasts.year(fields, numbers, multiple)
  local year, before = { tac = 0, landings = 0, discards = 0, mean_f = 0, spawning_biomass = 0 }, fields.before_spawning
  year.survivors = { 1000 }
  for age, alive in ipairs(numbers) do
    local m, f, met = fields.natural_mortality[age], 0, {}
    for index, one in ipairs(fields.fleets) do
      met[index] = (one.fishing_mortality or multiple * one.effort) * one.selectivity[age]
      f = f + met[index] * (one.retention[age] + one.discard_mortality[age] * (1 - one.retention[age]))
    end
    for index, one in ipairs(fields.fleets) do
      local caught = alive * met[index] / (f + m) * (1 - math.exp(-f - m))
      local landed = caught * one.retention[age] * one.weight[age]
      local lost = caught * (1 - one.retention[age]) * one.discard_mortality[age] * one.discard_weight[age]
      year.landings, year.discards = year.landings + landed, year.discards + lost
      year.tac = year.tac + (not one.effort and 0 or fields.tac_counts == "catch" and landed + lost or landed)
    end
    year.mean_f = year.mean_f + (age >= 2 and age <= 4 and f / 3 or 0)
    local spawners = alive * fields.maturity[age] * math.exp(-before.fishing[age] * f - before.natural[age] * m)
    year.spawning_biomass = year.spawning_biomass + spawners * fields.weight_start[age]
    if age < #numbers then
      year.survivors[age + 1] = alive * math.exp(-f - m)
    elseif fields.plus_group then
      year.survivors[age] = year.survivors[age] + alive * math.exp(-f - m)
    end
  end
  year.catch = year.landings + year.discards
  return year
end

-- The year in which a measure that rises with F has this value, and its multiple.
function forecasts.solve(fields, numbers, measure, value)
  local low, high = 0, 5
  for _ = 1, 55 do
    local middle = (low + high) / 2
    if forecasts.year(fields, numbers, middle)[measure] < value then
      low = middle
    else
      high = middle
    end
  end
  return forecasts.year(fields, numbers, low), low
end

-- Advises the perceived over the true numbers at one age, on a stock that is never fished.
forecasts.numbers_seen = shoal.procedure {
  name = "numbers seen",
  parameters = { age = 2, f = false },
  perceives = {},
  rule = function(now, p)
    return 1e-9 * (p.f and now:stock():status_quo() or now:stock():numbers()[p.age])
  end,
}

forecasts.hoarder = shoal.procedure {
  name = "hoarder",
  perceives = {},
  rule = function(now)
    now.memory.stock = now.memory.stock or now:stock()
    return (now.memory.stock:option("mean_f", 0.1))
  end,
}

return forecasts
