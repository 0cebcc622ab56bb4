-- Simulates a stock from the equations of Nielsen and Berg (2014). It shares no code with the assessment.
local shoal = require "shoal"

local simulator = {}

local exp, log = math.exp, math.log

simulator.truth = {
  first_year = 1985,
  years = 40,
  survey_leads = true, -- the spring survey has a year more than the catch
  natural_mortality = { 0.4, 0.3, 0.2, 0.2, 0.2, 0.2 },
  maturity = { 0, 0.2, 0.6, 0.9, 1, 1 },
  weight = { 0.2, 0.6, 1.2, 2, 2.9, 4 },
  first_f = { 0.08, 0.22, 0.35, 0.4, 0.4 }, -- the last two ages share an F
  fishing_sd = 0.12,
  fishing_correlation = 0.8, -- between neighbouring ages
  recruits = 1e5,
  recruitment_sd = 0.25,
  survival_sd = 0.12,
  catch_sd = 0.15,
  surveys = {
    { name = "spring", month = 2, sd = 0.3, q = { 2e-3, 4e-3, 5e-3, 5e-3, 5e-3 } },
    { name = "autumn", month = 9, sd = 0.4, q = { 1e-2, 1.5e-2, 1.2e-2, 1.2e-2 } },
  },
}

local function normal()
  return math.sqrt(-2 * log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

local function walk_f(t, before)
  local f, step = {}, normal()
  for age = 1, 5 do
    f[age] = before[age] * exp(t.fishing_sd * step)
    step = t.fishing_correlation * step + math.sqrt(1 - t.fishing_correlation ^ 2) * normal()
  end
  f[6] = f[5]
  return f
end

local function spawners(t, numbers)
  local sum = 0
  for age = 1, 6 do
    sum = sum + numbers[age] * t.weight[age] * t.maturity[age]
  end
  return sum
end

local function next_numbers(t, numbers, f)
  local expected = { t.curve and t.curve(spawners(t, numbers)) or numbers[1], 0, 0, 0, 0, 0 }
  for age = 1, 6 do
    local older = math.min(age + 1, 6)
    expected[older] = expected[older] + numbers[age] * exp(-f[age] - t.natural_mortality[age])
  end
  for age = 1, 6 do
    expected[age] = expected[age] * exp((age == 1 and t.recruitment_sd or t.survival_sd) * normal())
  end
  return expected
end

local function observe(t, data, year, numbers, f, has_catch)
  local caught = {}
  for age = 1, 6 do
    local z = f[age] + t.natural_mortality[age]
    caught[age] = numbers[age] * f[age] / z * (1 - exp(-z)) * exp(t.catch_sd * normal())
  end
  data.catch_numbers[year] = has_catch and caught or nil
  for index, survey in ipairs(t.surveys) do
    local seen = {}
    for age, q in ipairs(survey.q) do
      seen[age] = q
        * numbers[age]
        * exp(-(f[age] + t.natural_mortality[age]) * survey.month / 12 + survey.sd * normal())
    end
    data.surveys[index].numbers[year] = (has_catch or index == 1) and seen or nil
  end
end

-- Returns the stock data, and the truth: the settings, with the series by year.
function simulator.new(seed, changes)
  local t = { numbers = {}, f = {}, spawning_biomass = {}, mean_f = {}, recruitment = {} }
  for _, source in ipairs { simulator.truth, changes } do
    for name, value in pairs(source) do
      t[name] = value
    end
  end
  math.randomseed(seed)
  local data = { name = "simulated", ages = "1-6", mean_f_ages = "3-5", catch_numbers = {}, surveys = {} }
  data.natural_mortality, data.maturity = t.natural_mortality, t.maturity
  data.weight_start, data.weight_mid = t.weight, t.weight
  for index, survey in ipairs(t.surveys) do
    data.surveys[index] = { name = survey.name, month = survey.month, numbers = {} }
  end
  local numbers, f, last = { t.recruits, 0, 0, 0, 0, 0 }, walk_f(t, t.first_f), t.first_year + t.years - 1
  for _ = 1, 15 do
    numbers = next_numbers(t, numbers, f)
    numbers[1] = t.recruits * exp(t.recruitment_sd * normal())
  end
  for year = t.first_year, last + (t.survey_leads and 1 or 0) do
    t.numbers[year], t.f[year], t.recruitment[year] = numbers, f, numbers[1]
    t.spawning_biomass[year], t.mean_f[year] = spawners(t, numbers), (f[3] + f[4] + f[5]) / 3
    observe(t, data, year, numbers, f, year <= last)
    numbers, f = next_numbers(t, numbers, f), walk_f(t, f)
  end
  return shoal.stock_data(data), t
end

return simulator
