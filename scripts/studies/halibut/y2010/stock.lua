-- What the SCAA and XSA forms share: the data to age 20, and the future's catch and biology.
local shoal = require "shoal"

local stock = {}

-- The paper's surveys, with their months.
local months = { can_spring_3lno = 3, eu_3m_700 = 6, eu_3m_1400 = 6, can_fall_2j3k = 9 } -- eqs. 16 to 18

-- Tables 1 and 2 start in 1975 at age 1. Earlier years take 1975's row, and age 0 has zero.
local function printed(file, first_year)
  local rows = {}
  for year, row in pairs(shoal.read.matrix(shoal.path("../data/" .. file))) do
    local age_19 = row[19] or 1.09 * row[18] -- 2003's blank weights, by the ratios of most other years
    rows[year] = function(age)
      return age == 0 and 0 or row[age] or age == 19 and age_19 or 1.05 * age_19
    end
  end
  rows[math.min(first_year, 1975)] = rows[1975]
  return rows
end

-- Ages beyond the last have its value. The quantity may be by year too.
local function carried_on(by_age)
  local extended, last = {}, 0
  for key, value in pairs(by_age) do
    extended[key], last = type(value) == "number" and value or carried_on(value), key
  end
  return type(extended[last]) ~= "number" and extended or function(age)
    return extended[math.min(age, last)]
  end
end

-- The part of a table by year and age from `first` on, with the ages above `last` added to it.
local function within(by_year, first, last)
  local kept = {}
  for year, row in pairs(by_year) do
    kept[year] = {}
    for age, number in pairs(row) do
      local group = math.min(age, last)
      kept[year][group] = age >= first and (kept[year][group] or 0) + number or nil
    end
  end
  return kept
end

-- The data for the ages `first` to `last`+, with the printed weights and maturity. Catches start in `first_year`.
function stock.data(data, first, last, first_year)
  local catch, surveys, weight = {}, {}, printed("weight_mid_kg_1975_2009.csv", first_year)
  for year = first_year, data.last_year do
    catch[year] = data.catch[year]
  end
  for _, survey in ipairs(data.surveys) do
    surveys[#surveys + 1] = months[survey.name]
      and {
        name = survey.name,
        month = months[survey.name],
        of = survey.of,
        index = survey.index,
        numbers = within(survey.numbers, first, last),
        plus_group = survey.plus_group,
      }
  end
  return shoal.stock_data {
    name = data.name,
    note = data.note,
    ages = first .. "-" .. last,
    catch = catch,
    catch_numbers = within(data.catch_numbers, first, last),
    natural_mortality = carried_on(data.natural_mortality),
    maturity = printed("maturity_1975_2009.csv", first_year),
    weight_mid = weight,
    weight_start = weight, -- eq. 11
    surveys = surveys,
  }
end

-- The model of an assessment, with the catch equation and the fields that are its own form's.
function stock.model(assessment, fishing, own)
  local recent, surveys = { resample = "2000-2009" }, {}
  for name in pairs(months) do
    surveys[name] = { rho = "estimate" } -- eqs. 24 and 25
  end
  surveys.eu_3m_700 = false -- it has ended
  return assessment
    :model({
      fishing = fishing,
      tac = { [2010] = 16000 },
      surveys = surveys,
      changes = {
        catch = { pick = { 1.27, 1.22, 1.27, 1.42, 1.32, 1.45 }, years = 2010 }, -- eq. 2
        weight_start = recent,
        weight_mid = recent,
        maturity = recent,
      },
    })
    :with(own)
end

return stock
