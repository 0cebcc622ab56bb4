-- Simulates the halibut's unpublished data from the invented history, with the error sizes of Table C1 (2024).
local biology = require "stand_in.biology"
local history = require "stand_in.history"
local normal = require "stand_in.normal"
local shoal = require "shoal"

local exp = shoal.math.exp

-- `sigma` and `age_sigma` are published, as are the two values of `in_2022` that set a survey's scale. The rest is invented.
-- stylua: ignore
local surveys = {
  { name = "can_fall_2j3k", sigma = 0.230, age_sigma = 0.06,
    month = 11, peak = 3, ages = { 1, 8 }, years = { 1996, 2020 } },
  { name = "eu_3m_700", sigma = 0.27, age_sigma = 0.05,
    month = 7, peak = 5, ages = { 1, 9 }, years = { 1995, 2003 } },
  { name = "eu_3m_1400", sigma = 0.299, age_sigma = 0.05,
    month = 7, peak = 7, ages = { 4, 10 }, years = { 2004, 2021 }, in_2022 = 13.492 },
  { name = "can_spring_3lno", sigma = 0.49, age_sigma = 0.09,
    month = 5, peak = 4, ages = { 1, 8 }, years = { 1996, 2019 }, gaps = { 2006, 2015, 2017 } },
  { name = "eu_3l", sigma = 0.239, age_sigma = 0.09,
    month = 8, peak = 6, ages = { 2, 10 }, years = { 2006, 2019 } },
  { name = "eu_3no", sigma = 0.405, age_sigma = 0.09,
    month = 6, peak = 5, ages = { 1, 10 }, years = { 1997, 2021 }, gaps = { 2020 }, in_2022 = 10.284 },
  { name = "can_fall_3lno", sigma = 0.254, age_sigma = 0.09,
    month = 10, peak = 4, ages = { 1, 8 }, years = { 1996, 2020 }, gaps = { 2014 } },
}

local function rounded(number)
  return tonumber(("%.4g"):format(number))
end

-- Normal noise on the square roots of the proportions. The first and last ages hold the younger and older fish.
local function sample_ages(numbers, ages, sigma)
  local grouped, noisy, all = {}, {}, shoal.math.sum(numbers)
  for age, number in pairs(numbers) do
    local group = math.max(ages[1], math.min(age, ages[2]))
    grouped[group] = (grouped[group] or 0) + number
  end
  for age, number in pairs(grouped) do
    local root = math.max(math.sqrt(number / all) + sigma * normal(), 0)
    noisy[age] = root * root
  end
  local scale = all / shoal.math.sum(noisy)
  for age, share in pairs(noisy) do
    noisy[age] = rounded(scale * share)
  end
  return noisy
end

-- The published sigma is that of the residuals, so the draws are centred and scaled to have it exactly.
local function index_errors(survey)
  local errors, count, squares = {}, survey.years[2] - survey.years[1] + 1 - #(survey.gaps or {}), 0
  for year = survey.years[1], survey.years[2] do
    errors[year] = normal()
  end
  for _, year in ipairs(survey.gaps or {}) do
    errors[year] = nil
  end
  local mean = shoal.math.sum(errors) / count
  for _, draw in pairs(errors) do
    squares = squares + (draw - mean) * (draw - mean)
  end
  for year, draw in pairs(errors) do
    errors[year] = survey.sigma * (draw - mean) / math.sqrt(squares / count)
  end
  return errors
end

local function observe(survey, years)
  local selectivity = biology.dome(survey.peak, 2, 3)
  local function seen(year, q)
    local numbers = {}
    for age, number in pairs(years[year].numbers) do
      numbers[age] = q * number * selectivity[math.min(age, 10)] * exp(-years[year].z[age] * survey.month / 12)
    end
    return numbers
  end
  local q = (survey.in_2022 or 15) / biology.total(seen(2022, 1), biology.weight_mid[2022])
  local observed = { name = survey.name, month = survey.month, plus_group = true, index = {}, numbers = {} }
  for year, residual in pairs(index_errors(survey)) do
    observed.index[year] = rounded(biology.total(seen(year, q), biology.weight_mid[year]) * exp(residual))
    observed.numbers[year] = sample_ages(seen(year, q), survey.ages, survey.age_sigma)
  end
  return observed
end

-- The shipped stand-in is that of seed 1, the default.
return function(aims, seed)
  math.randomseed(seed or 1)
  local years = history(aims)
  local data = {
    name = "halibut",
    note = "Simulated stand-in data, not the real halibut data: not for advice.",
    ages = "0-14",
    natural_mortality = biology.natural_mortality,
    maturity = function(age)
      return age >= biology.mature and 1 or 0
    end,
    weight_start = {},
    weight_mid = {},
    catch = {},
    catch_numbers = {},
    surveys = {},
  }
  for year = 1960, 2021 do
    data.weight_start[year], data.weight_mid[year] = biology.weight_start[year], biology.weight_mid[year]
    data.catch[year] = years[year].catch
    data.catch_numbers[year] = year >= 1975 and sample_ages(years[year].caught, { 5, 10 }, 0.07) or nil
  end
  for index, survey in ipairs(surveys) do
    data.surveys[index] = observe(survey, years)
  end
  return shoal.stock_data(data)
end
