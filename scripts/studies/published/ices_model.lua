-- The operating model that Fischer et al. (2023) use for both stocks: one member for each draw from a SAM fit.
-- It starts in 2020, the last fitted year, with the catch that gives the drawn F.
local shoal = require "shoal"

local function by_key(first, last, value)
  local values = {}
  for key = first, last do
    values[key] = value(key)
  end
  return values
end

local function mean(first, last, value)
  local total = 0
  for key = first, last do
    total = total + value(key)
  end
  return total / (last - first + 1)
end

local function fitted_catch(fields, f)
  local catch = 0
  for age, number in pairs(fields.numbers) do
    local z = f[age] + fields.natural_mortality[age]
    catch = catch + number * fields.weight_mid[age] * f[age] / z * (1 - shoal.math.exp(-z))
  end
  return catch
end

return function(folder, stock)
  local data = {}
  for name in
    ("stock_weight catch_weight landings_weight discards_weight index_weight natural_mortality maturity"):gmatch("%S+")
  do
    data[name] = shoal.read.matrix(("%s/data/%s.csv"):format(folder, name))
  end
  local survey = shoal.read.matrix(("%s/data/survey_%s.csv"):format(folder, stock.survey))
  local residuals = shoal.read.table(folder .. "/recruitment_residuals.csv")
  local first, last, last_surveyed = stock.first_age, stock.last_age, stock.last_surveyed_age
  local function at_age(value)
    return by_key(first, last, value)
  end
  local function recent(group, value, years)
    return { resample = "2016-2020", from = by_key(2016, 2020, value), group = group, years = years or "2021+" }
  end
  local function biology(name)
    return recent("biology", function(year)
      return data[name][year]
    end)
  end

  local index = {}
  for year, row in pairs(survey) do
    for age, number in pairs(row) do
      index[year] = (index[year] or 0) + number * data.index_weight[year][age]
    end
  end
  local index_weight = at_age(function(age)
    return age > last_surveyed and 0
      or mean(2016, 2020, function(year)
        return data.index_weight[year][age]
      end)
  end)

  local function member(draw, number)
    local function drawn(name, oldest)
      return at_age(function(age)
        return age > (oldest or last) and 0 or draw[name .. "_" .. age]
      end)
    end
    local function selectivity(year) -- F over its mean, so that the model's F is Fbar
      local f = drawn("f" .. year)
      local mean_f = mean(stock.mean_f_ages[1], stock.mean_f_ages[2], function(age)
        return f[age]
      end)
      return at_age(function(age)
        return f[age] / mean_f
      end)
    end
    local function catch_weight(column, years)
      local share = drawn(column)
      return recent("biology", function(year)
        return at_age(function(age)
          return (1 - share[age]) * data.landings_weight[year][age] + share[age] * data.discards_weight[year][age]
        end)
      end, years)
    end
    local own_residuals = {}
    for heading, residual in pairs(residuals[number]) do
      own_residuals[tonumber(heading) or 0] = tonumber(heading) and residual or nil
    end
    local fields = {
      start_year = 2020,
      ages = first .. "-" .. last,
      mean_f_ages = table.concat(stock.mean_f_ages, "-"),
      numbers = drawn("n2020"),
      natural_mortality = data.natural_mortality[2020],
      maturity = data.maturity[2020],
      weight_start = data.stock_weight[2020],
      weight_mid = data.catch_weight[2020],
      selectivity = selectivity(2020),
      process_error = { sd = draw.process_sd, timing = "after_catch", years = "2021+" },
      tac = { [2020] = draw.catch2020 },
      history = { spawning_biomass = { [2019] = draw.ssb2019 } },
      surveys = {
        {
          name = stock.survey,
          month = stock.survey_month,
          index = index,
          q = 1,
          sigma = 0,
          weight = index_weight,
          selectivity = drawn("q", last_surveyed),
          age_error = { sd = drawn("index_sd", last_surveyed) },
        },
      },
      changes = {
        natural_mortality = biology("natural_mortality"),
        maturity = biology("maturity"),
        weight_start = biology("stock_weight"),
        weight_mid = { catch_weight("discard_share"), stock.discards_2021 and catch_weight(stock.discards_2021, 2021) },
        selectivity = recent("fishery", selectivity),
      },
    }
    fields.changes.catch = { set = fitted_catch(fields, drawn("f2020")), years = 2020 }
    fields.recruitment, fields.changes.recruitment = stock.recruitment(draw, own_residuals, fields)
    return shoal.model.age_structured(fields)
  end
  return shoal.model.ensemble { draws = shoal.read.table(folder .. "/replicates.csv"), member = member }
end
