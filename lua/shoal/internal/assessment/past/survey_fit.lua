-- Compares one survey with a stock's past: I = q A^power exp(e). For plain and traced numbers.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"
local spawning = require "shoal.internal.assessment.spawning"

local exp, log = exact.exp, exact.log

---@class shoal.SurveyFit
---@field q table<integer|"total", number> by age
---@field residuals table<shoal.SurveyPoint, number>
---@field sigma? number
---@field objective? number

-- The year after the catches is taken to have the last year's F.
local function alive(survey, past, data, year, age, fishing)
  local m = at_age.in_year(data.natural_mortality, year)[age]
  local f, time = past.fishing_mortality[math.min(year, data.last_year)][age], survey.given.month / 12
  if survey.options.timing == "mean" then
    return past.numbers[year][age] * (m == 0 and f == 0 and 1 or (1 - exp(-m - f)) / (m + f))
  elseif fishing == "pope" then
    return past.numbers[year][age] * exp(-m * time) * (1 - (1 - exp(-f)) * time)
  end
  return past.numbers[year][age] * exp(-time * (m + f))
end

local function log_abundance(survey, point, past, data, fishing)
  local total, year, of_spawners = 0, point.year, survey.given.of == "spawning_biomass"
  local survival = of_spawners and spawning.survival(data, year, past.fishing_mortality[math.min(year, data.last_year)])
  for _, age in ipairs(point.ages) do
    local number = of_spawners and past.numbers[year][age] * (survival and survival[age] or 1)
      or alive(survey, past, data, year, age, fishing)
    total = total + (point.factors and number * point.factors[age] or number)
  end
  return log(total)
end

---@param survey shoal.Tuning
---@param past shoal.Past
---@param data table the fields of the stock data
---@param given { fishing?: string, logs?: number[], offsets?: table<string, number> } `logs` replace the counted values
---@return shoal.SurveyFit
return function(survey, past, data, given)
  local fit, observed, squares = { q = {}, residuals = {} }, {}, 0
  for position, value in ipairs(given.logs or {}) do
    observed[survey.counted[position]] = value
  end
  for _, group in ipairs(survey.groups) do
    local ratios, total = {}, 0
    for position, point in ipairs(group.points) do
      local expected = survey.options.power * log_abundance(survey, point, past, data, given.fishing)
      ratios[position] = (observed[point] or point.log) - expected
      total = total + ratios[position]
    end
    local log_q = total / #ratios + (given.offsets and given.offsets[group.label] or 0)
    local q = exp(log_q)
    for position, point in ipairs(group.points) do
      local residual = ratios[position] - log_q
      fit.q[point.age], fit.residuals[point] = q, residual
      squares = group.counts and squares + residual * residual or squares
    end
  end
  local freedom = #survey.counted - survey.catchabilities
  if freedom > 0 then
    fit.sigma = survey.options.sigma or exact.sqrt(squares / freedom)
    fit.objective = freedom * log(fit.sigma) + squares / (2 * fit.sigma * fit.sigma)
  end
  return fit
end
