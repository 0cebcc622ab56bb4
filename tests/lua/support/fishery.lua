-- Simulates stock data from a known history. It shares no code with the assessments that are tested on it.
local shoal = require "shoal"

local exp = math.exp

local fishery = {}

local function normal()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

fishery.normal = normal

local function dome(peak, left, right)
  return function(age)
    return exp(-(age - peak) ^ 2 / (2 * (age <= peak and left or right) ^ 2))
  end
end

-- 25 years, 6 ages and 2 surveys. The second survey runs a year past the catches.
fishery.small = {
  first_year = 1996,
  last_year = 2020,
  first_age = 1,
  last_age = 6,
  oldest_sampled = 6,
  mature = 3,
  mortality = 0.25,
  recruits = 10000,
  highest_f = 0.6,
  blocks = { { year = 1996, peak = 3.4, left = 1.2, right = 3 } },
  surveys = {
    { name = "spring", month = 4, q = 0.02, sigma = 0.2, first = 1996, last = 2020, curve = { 2.3, 1.5, 4 } },
    { name = "winter", month = 0, q = 0.5, sigma = 0.25, first = 2003, last = 2021, curve = { 3.6, 1.8, 3 } },
  },
}

-- The size of the Greenland halibut assessment: 62 years, 15 ages, 4 blocks and 7 surveys.
fishery.large = {
  first_year = 1960,
  last_year = 2021,
  first_aged = 1975,
  first_age = 0,
  last_age = 14,
  oldest_sampled = 10,
  mature = 10,
  mortality = 0.12,
  recruits = 100000,
  highest_f = 0.4,
  blocks = {
    { year = 1960, peak = 7.2, left = 1.4, right = 2.5 },
    { year = 1990, peak = 7.8, left = 1.6, right = 3 },
    { year = 1996, peak = 6.8, left = 1.3, right = 2 },
    { year = 2004, peak = 7.5, left = 1.3, right = 1.8 },
  },
  surveys = {},
}
for index, first in ipairs { 1996, 1995, 2004, 1996, 2006, 1997, 1996 } do
  local survey = { name = "survey " .. index, month = 4 + index, q = 0.1 * index, sigma = 0.2 + 0.03 * index }
  survey.first, survey.last, survey.curve = first, 2021, { 1.7 + 0.7 * index, 1.5 + 0.1 * index, 3 }
  fishery.large.surveys[index] = survey
end

local function weight(age)
  return 4 * (1 - exp(-0.2 * (age + 1))) ^ 3
end

local function by_age(stock, value_at)
  local row = {}
  for age = stock.first_age, stock.last_age do
    row[age] = value_at(age)
  end
  return row
end

local function total(row, factor)
  local sum = 0
  for age, number in pairs(row) do
    sum = sum + number * (factor and factor(age) or 1)
  end
  return sum
end

-- F rises to its highest after three fifths of the years, and falls back. With `selectivity_sd`, the ages up to
-- `last_varying` have lognormal errors.
local function fishing_in(stock, year)
  local time, block = (year - stock.first_year) / (stock.last_year - stock.first_year), nil
  for _, candidate in ipairs(stock.blocks) do
    block = candidate.year <= year and candidate or block
  end
  local f = stock.highest_f * (0.2 + 0.8 * exp(-((time - 0.6) / 0.25) ^ 2))
  return f,
    by_age(stock, function(age)
      local varies = stock.selectivity_sd and age <= stock.last_varying
      return f * dome(block.peak, block.left, block.right)(age) * (varies and exp(stock.selectivity_sd * normal()) or 1)
    end)
end

-- Starts at rest without fishing. Recruits follow a Beverton-Holt curve of steepness 0.8.
local function history(stock, sigma)
  local function spawners(numbers)
    return total(numbers, function(age)
      return age >= stock.mature and weight(age) or 0
    end)
  end
  local numbers = by_age(stock, function(age)
    local share = age == stock.last_age and 1 / (1 - exp(-stock.mortality)) or 1
    return stock.recruits * exp(-stock.mortality * (age - stock.first_age)) * share
  end)
  local truth = { numbers = {}, spawning_biomass = {}, recruitment = {}, fishing_mortality = {}, at_age = {} }
  local level = exp(sigma * normal())
  truth.unfished_spawners = spawners(numbers)
  numbers = by_age(stock, function(age)
    return numbers[age] * level
  end)
  for year = stock.first_year, stock.last_year + 1 do
    truth.spawning_biomass[year] = spawners(numbers)
    local share = truth.spawning_biomass[math.max(stock.first_year, year - stock.first_age)] / truth.unfished_spawners
    numbers[stock.first_age] = numbers[stock.first_age]
      or stock.recruits * 3.2 * share / (0.2 + 3 * share) * exp(sigma * normal() - sigma ^ 2 / 2)
    truth.numbers[year], truth.recruitment[year] = numbers, numbers[stock.first_age]
    truth.fishing_mortality[year], truth.at_age[year] = fishing_in(stock, math.min(year, stock.last_year))
    numbers = {}
    for age, number in pairs(truth.numbers[year]) do
      local older = math.min(age + 1, stock.last_age)
      numbers[older] = (numbers[older] or 0) + number * exp(-stock.mortality - truth.at_age[year][age])
    end
  end
  return truth
end

-- Normal noise on the square roots of the proportions.
local function sample(stock, numbers, sigma)
  local grouped, sum = {}, total(numbers)
  for age, number in pairs(numbers) do
    local group = math.min(age, stock.oldest_sampled)
    grouped[group] = (grouped[group] or 0) + number
  end
  for age, number in pairs(grouped) do
    grouped[age] = sum * math.max(math.sqrt(number / sum) + sigma * normal(), 0) ^ 2
  end
  return grouped
end

local function observe(stock, truth, survey, noise)
  local observed = { name = survey.name, month = survey.month, index = {}, numbers = {}, plus_group = true }
  for year = survey.first, survey.last do
    local seen = by_age(stock, function(age)
      local survival = exp(-(stock.mortality + truth.at_age[year][age]) * survey.month / 12)
      return survey.q * dome(table.unpack(survey.curve))(age) * truth.numbers[year][age] * survival
    end)
    observed.index[year] = total(seen, weight) * exp(noise * survey.sigma * normal())
    observed.numbers[year] = sample(stock, seen, noise * 0.04)
  end
  return observed
end

-- Returns the stock data and the truth. `noise` multiplies every observation error: by default the catch has
-- a log sd of 0.1, and the square root of a proportion an sd of 0.03 in the catch and 0.04 in a survey.
function fishery.simulate(stock, seed, noise)
  math.randomseed(seed)
  noise = noise or 1
  local truth, catch, catch_numbers, surveys = history(stock, stock.sigma or 0.4), {}, {}, {}
  for year = stock.first_year, stock.last_year do
    local caught = by_age(stock, function(age)
      local f = truth.at_age[year][age]
      return truth.numbers[year][age] * f / (f + stock.mortality) * (1 - exp(-f - stock.mortality))
    end)
    catch[year] = total(caught, weight) * exp(noise * 0.1 * normal())
    catch_numbers[year] = year >= (stock.first_aged or year) and sample(stock, caught, noise * 0.03) or nil
  end
  for index, survey in ipairs(stock.surveys) do
    surveys[index] = observe(stock, truth, survey, noise)
  end
  local data = shoal.stock_data {
    name = "simulated",
    note = "Simulated data.",
    ages = stock.first_age .. "-" .. stock.last_age,
    catch = catch,
    catch_numbers = catch_numbers,
    natural_mortality = stock.mortality,
    maturity = function(age)
      return age >= stock.mature and 1 or 0
    end,
    weight_start = weight,
    weight_mid = weight,
    surveys = surveys,
  }
  return data, truth
end

return fishery
