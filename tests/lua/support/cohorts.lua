-- A simulated stock of known numbers and F, with its catches and a survey.
local at_age = require "shoal.internal.data.at_age"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local cohorts = {}

local exp = math.exp

local function normal()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

cohorts.selectivity = { 0.05, 0.3, 0.7, 1, 1, 1, 1, 1, 1, 1, 1, 1 }

function cohorts.q(age)
  return 0.001 * math.min(age, 5)
end

local defaults = { last_age = 8, first_year = 1995, seed = 1, noise = 0, power = 1, survey_to = 2009, m = 0.2 }

-- Returns the stock data and the truth. Ages start at 2, and catches end in 2009.
function cohorts.simulate(options)
  options = tables.merge(defaults, options)
  math.randomseed(options.seed)
  local n, f, catch, seen, last = { [options.first_year] = {} }, {}, {}, {}, options.last_age
  local m = type(options.m) == "table" and options.m or {}
  for age = 2, last do
    n[options.first_year][age] = 10000 * exp(-0.45 * (age - 2))
  end
  for year = options.first_year, 2010 do
    n[year + 1], f[year], catch[year], seen[year] = { [2] = 10000 * exp(0.5 * math.sin(year * year)) }, {}, {}, {}
    for age = 2, last do
      local natural = (m[year < 2000 and 1900 or 2000] or {})[age] or options.m
      local fishing = (0.45 + 0.2 * math.sin(math.min(year, 2009) / 2)) * cohorts.selectivity[age - 1]
      local z, older = natural + fishing, age < last and age + 1 or options.plus_group and age
      local share = options.pope and exp(-natural / 2) * (1 - exp(-fishing)) or fishing / z * (1 - exp(-z))
      local alive = options.mean and (1 - exp(-z)) / z
        or options.pope and exp(-natural / 2) * (1 + exp(-fishing)) / 2
        or exp(-z / 2)
      f[year][age], catch[year][age] = fishing, n[year][age] * share
      seen[year][age] = cohorts.q(age) * (n[year][age] * alive) ^ options.power * exp(options.noise * normal())
      if older then
        n[year + 1][older] = (n[year + 1][older] or 0) + n[year][age] * exp(-z)
      end
    end
  end
  local function weight(age)
    return 0.4 * age
  end
  local data = shoal.stock_data {
    note = "simulated",
    ages = "2-" .. last,
    plus_group = options.plus_group or false,
    catch_numbers = tables.up_to(catch, 2009),
    natural_mortality = options.m,
    maturity = function(age)
      return age >= 4 and 1 or 0
    end,
    weight_start = weight,
    weight_mid = weight,
    surveys = { { name = "summer", month = 6, of = "biomass", numbers = tables.up_to(seen, options.survey_to) } },
  }
  return data,
    { numbers = tables.up_to(n, 2010), f = tables.up_to(f, 2009), catch = tables.up_to(catch, 2009), seen = seen }
end

-- Projects a fit's first numbers with its catches, selectivities and recruits. Returns numbers(age), a table by year,
-- and series(key).
function cohorts.replay(fit, first, last)
  local model, estimate = fit:model(), fit.estimate
  local ages, tac = tables.keys(tables.merge(estimate.numbers[first])), {}
  for year = first, last do
    tac[year] = 0
    for _, age in ipairs(ages) do
      local weight = at_age.in_year(values.fields(fit.data).weight_mid, year)
      tac[year] = tac[year] + fit.data.catch_numbers[year][age] * weight[age]
    end
  end
  local replayed = shoal.model.age_structured {
    start_year = first,
    ages = model.ages,
    plus_group = model.plus_group,
    fishing = model.fishing,
    numbers = estimate.numbers[first],
    natural_mortality = model.natural_mortality,
    maturity = model.maturity,
    weight_start = model.weight_start,
    weight_mid = model.weight_mid,
    selectivity = model.selectivity,
    before_spawning = values.fields(model).before_spawning,
    tac = tac,
    recruitment = shoal.recruitment.custom {
      sigma = 0,
      lag = 1,
      recruits = function(_, year)
        return estimate.recruitment[year] or 1
      end,
    },
  }
  local statistics = tables.map(ages, function(age)
    return shoal.statistic.value { name = "n" .. age, of = "numbers", ages = age, year = first }
  end)
  local series =
    designs.run(replayed, designs.constant(0), { statistics = statistics, last_year = last + 1, replicates = 1 })
  return function(age)
    return series("numbers:" .. age)
  end, series
end

-- Asserts that two tables by year and age agree wherever `actual` has a value.
function cohorts.agree(expected, actual, tolerance)
  assert(pairs(actual)(actual), "the table is empty")
  for year, row in pairs(actual) do
    for age, value in pairs(row) do
      support.close(expected[year][age], value, tolerance, ("age %d in %d"):format(age, year))
    end
  end
end

return cohorts
