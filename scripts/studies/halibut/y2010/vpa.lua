-- The VPA form, in place of the paper's XSA: a VPA of the ages in the catch, with its cohorts carried on to age 20.
local shoal = require "shoal"
local carry_on = require "y2010.older_ages"
local in_year = require "in_year"
local stock = require "y2010.stock"

local function age_range(by_year)
  local youngest, oldest = math.huge, 0
  for _, row in pairs(by_year) do
    for age in pairs(row) do
      youngest, oldest = math.min(youngest, age), math.max(oldest, age)
    end
  end
  return youngest, oldest
end

-- A VPA needs every age. Those below the youngest in the catch are taken as not caught.
local function with_young_ages(data)
  local catch, youngest, oldest = {}, age_range(data.catch_numbers)
  for year, row in pairs(data.catch_numbers) do
    catch[year] = {}
    for age = 1, oldest do
      catch[year][age] = age < youngest and 0 or row[age]
    end
  end
  return data:with { catch_numbers = catch }
end

-- A VPA cannot estimate F at its oldest true age, so that is the SCAA's. Plus groups take no part in the tuning.
local function assess(data, scaa, plus)
  local oldest_f, surveys = {}, {}
  for year = 1975, 2009 do
    oldest_f[year] = scaa.fishing_mortality_at_age[year][plus - 1]
  end
  for _, survey in ipairs(data.surveys) do
    local youngest, oldest = age_range(survey.numbers)
    surveys[survey.name] = { zeros = "leave_out", ages = youngest .. "-" .. oldest - (survey.plus_group and 1 or 0) }
  end
  return shoal.assessment.vpa { data = data, surveys = surveys, oldest_f = oldest_f, zero_catch = 1 }, surveys
end

-- `scaa` is the estimate of the SCAA form.
return function(data, scaa)
  local _, plus = age_range(data.catch_numbers)
  local vpa, surveys = assess(with_young_ages(stock.data(data, 1, plus, 1975)), scaa, plus)
  assert(vpa.converged, "the VPA " .. vpa.verdict)
  local to_20 = stock.data(data, 1, 20, 1975)
  local numbers, fishing_mortality = carry_on(vpa.estimate, scaa, function(year, age)
    return in_year(to_20.natural_mortality, year)[age]
  end, plus, 20)
  local extended = shoal.assessment.from_tables {
    data = to_20,
    numbers = numbers,
    fishing_mortality = fishing_mortality,
    surveys = surveys,
    recruitment = { form = "hockey_stick", years = "1976-2006", rho = 0 }, -- eq. 12
    uncertain_ages = "1-5", -- eq. 1
    recent_years = 10,
  }
  local changes = { selectivity = { resample = "1997-2006" } } -- eq. 4
  return stock.model(extended, "baranov", { name = "VPA", changes = changes })
end
