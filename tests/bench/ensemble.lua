-- One model, or an ensemble of its draws, over 50 years: shoal run ensemble.lua -- MEMBERS REPEATS [past]
-- With `past`, the members also differ in 30 years of catches and in their TACs.
-- It makes the draws and a trial on them, and evaluates that once, which needs the plan and the MSY points.
-- The engine then reads and runs the same plan REPEATS more times, so that its cost shows beside the set-up's.
local engine = require "shoal.native.engine"
local shoal = require "shoal"

local count = assert(math.tointeger(tonumber(arg[1])))
local repeats, simulate = tonumber(arg[2] or 0), engine.simulate

function engine.simulate(...)
  for _ = 1, repeats do
    simulate(...)
  end
  return simulate(...)
end

local function by_year(make)
  local made = {}
  for year = 1995, 2024 do
    made[year] = make(year)
  end
  return made
end

local function at_age(make)
  local made = {}
  for age = 1, 15 do
    made[age] = make(age)
  end
  return made
end

local function numbers(recruits)
  return at_age(function(age)
    return recruits * math.exp(-0.4 * (age - 1))
  end)
end

local weight = by_year(function(year)
  return at_age(function(age)
    return (5 + year % 3 / 10) * (1 - math.exp(-0.25 * age)) ^ 3
  end)
end)
local index = by_year(function(year)
  return 50 + year % 7
end)

local stock = shoal.model.age_structured {
  start_year = 2025,
  ages = "1-15",
  numbers = numbers(3e4),
  natural_mortality = 0.2,
  maturity = shoal.selectivity.logistic { age50 = 4, age95 = 6 },
  selectivity = shoal.selectivity.logistic { age50 = 3, age95 = 5 },
  weight_start = weight,
  weight_mid = weight,
  recruitment = shoal.recruitment.beverton_holt { steepness = 0.7, unfished_spawners = 2e5, sigma = 0.6 },
  tac = { [2024] = 8000 },
  history = {
    numbers = by_year(function(year)
      return numbers(2e4 + 1e3 * (year % 20))
    end),
  },
  surveys = { { name = "trawl", month = 6, selectivity = 1, q = 0.001, sigma = 0.3, index = index } },
}

local draws = {}
for number = 1, count do
  draws[number] = { size = 0.8 + 0.4 * math.random(), mortality = 0.15 + 0.1 * math.random() }
end
local function member(row)
  local function catch(year)
    return (7000 + year % 9 * 100) * row.size
  end
  return {
    history = arg[3] and { catch = by_year(catch) },
    tac = arg[3] and { [2024] = 8000 * row.size },
    numbers = numbers(3e4 * row.size),
    natural_mortality = row.mortality,
    selectivity = shoal.selectivity.logistic { age50 = 3 * row.size, age95 = 5 },
    recruitment = { steepness = 0.7 * row.size, sigma = 3 * row.mortality },
    surveys = { trawl = { q = 0.001 / row.size } },
  }
end
local model = count > 1 and shoal.model.ensemble { model = stock, draws = draws, member = member } or stock
local trial = shoal.trials(model, { { name = "overcatch", catch = { scale = 1.1 } } })[1]

local rule = shoal.procedure {
  name = "follow",
  indicators = { level = shoal.indicator.level { years = 3 } },
  rule = function(now)
    return 130 * now.level
  end,
}
local depletion = shoal.statistic.mean { name = "B", of = "spawning_biomass", years = "2025+", relative_to = "msy" }
shoal
  .evaluate({
    trials = { trial },
    procedures = { rule },
    statistics = { depletion },
    last_year = 2074,
    replicates = 1000,
  })
  :print()
