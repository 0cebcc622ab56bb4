-- A small stock with a past, whose catch and survey are sampled at age.
local shoal = require "shoal"

local sampled = {}

sampled.m, sampled.q = 0.2, 0.01
sampled.selectivity = { 0.2, 0.6, 1, 1, 1, 1 }
sampled.weight = { 0.2, 0.6, 1.2, 2, 3, 4 }

-- Baranov's equation for 1996-2020, with errors of this size that follow no pattern that a fit could use.
local function past(error)
  local history = { numbers = {}, fishing_mortality = {}, catch = {} }
  local caught, seen, index, numbers = {}, {}, {}, { 1000, 700, 450, 250, 130, 140 }
  for year = 1996, 2020 do
    local f, older = {}, { 1000 * math.exp(0.4 * math.sin(year * year)), 0, 0, 0, 0, 0 }
    caught[year], seen[year], index[year], history.catch[year] = {}, {}, 0, 0
    for age = 1, 6 do
      f[age] = sampled.selectivity[age] * (0.4 + 0.15 * math.sin(year / 3))
      local z, joins = f[age] + sampled.m, math.min(age + 1, 6)
      local catch = numbers[age] * f[age] / z * (1 - math.exp(-z))
      caught[year][age] = catch * math.exp(error * math.sin(year * year * age + 1))
      seen[year][age] = sampled.q * numbers[age] * math.exp(-z / 2 + error * math.sin(year * year * age * age + 2))
      history.catch[year], index[year] =
        history.catch[year] + catch * sampled.weight[age], index[year] + seen[year][age]
      older[joins] = older[joins] + numbers[age] * math.exp(-z)
    end
    history.numbers[year], history.fishing_mortality[year], numbers = numbers, f, older
  end
  return history, numbers, caught, seen, index
end

function sampled.model(error)
  local history, numbers, caught, seen, index = past(error)
  return shoal.model.age_structured {
    start_year = 2021,
    ages = "1-6",
    mean_f_ages = "3-5",
    numbers = numbers,
    natural_mortality = sampled.m,
    maturity = { 0, 0.3, 0.8, 1, 1, 1 },
    weight_start = sampled.weight,
    weight_mid = sampled.weight,
    selectivity = sampled.selectivity,
    recruitment = shoal.recruitment.hockey_stick { plateau = 1000, breakpoint = 300, sigma = 0.3 },
    history = history,
    tac = { [2020] = history.catch[2020] },
    catch_at_age = { past = caught, sd = error },
    surveys = {
      {
        name = "trawl",
        of = "numbers",
        month = 6,
        selectivity = 1,
        q = sampled.q,
        sigma = error,
        index = index,
        at_age = { past = seen, sd = error, plus_group = true },
      },
    },
  }
end

function sampled.data(error)
  local model = sampled.model(error)
  return shoal.stock_data {
    ages = "1-6",
    mean_f_ages = "3-5",
    catch_numbers = model.catch_at_age.past,
    natural_mortality = sampled.m,
    maturity = model.maturity,
    weight_start = sampled.weight,
    weight_mid = sampled.weight,
    surveys = { { name = "trawl", month = 6, numbers = model.surveys[1].at_age.past, plus_group = true } },
  }
end

return sampled
