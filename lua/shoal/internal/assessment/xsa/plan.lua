-- Checks XSA's settings against its data, and lists the survey series and the cohorts.
local at_age = require "shoal.internal.data.at_age"
local catches = require "shoal.internal.assessment.vpa.catches"
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local fields = require "shoal.internal.assessment.xsa.fields"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local tuning = require "shoal.internal.assessment.past.tuning"
local types = require "shoal.internal.base.types"

local declaration = fields.declaration

---One survey's values at one age.
---@class shoal.XsaSeries
---@field survey shoal.Tuning
---@field age integer
---@field counted shoal.SurveyPoint[]
---@field total_weight number of the taper
---@field catchabilities 1|2 its parameters: 2 with a power
---@field plateau? integer the position of the series whose q it takes

---A cohort ends in the last year, or at the oldest true age. It is known by its year of birth.
---@class shoal.XsaCohort
---@field year integer
---@field age integer
---@field born integer
---@field to_mean boolean whether it has population shrinkage

---@class shoal.XsaPlan: shoal.VpaPlan
---@field series shoal.XsaSeries[]
---@field cohorts shoal.XsaCohort[]
---@field taper table<integer, number> by year
---@field mean_f { years: integer, ages: integer }
---@field f_weight number of F shrinkage
---@field least_variance number

local function fail(field, ...)
  types.fail(declaration:at(field), ...)
end

local function warn(text, ...)
  context.warn("%s" .. text, errors.prefix(errors.place()), ...)
end

-- (1 - (years ago / span)^power)^power
local function taper_weights(plan, taper)
  local function raised(x)
    return x > 0 and exact.exp(taper.power * exact.log(x)) or 0
  end
  local weights = {}
  for year = plan.first_year, plan.last_year do
    weights[year] = taper and raised(1 - raised((plan.last_year - year) / taper.years)) or 1
  end
  return weights
end

local function age_set(plan, range, field)
  local ages, reason = at_age.select(range, tables.sequence(plan.ages[1], plan.oldest - 1))
  return tables.set(ages or fail(field, "is %s", reason))
end

local function plan_surveys(plan, settings, data)
  local options = tables.merge(settings.surveys)
  for _, given in ipairs(data.surveys) do
    local own = tables.merge({ timing = "month", weight = 1, power = 1 }, options[given.name])
    if own.leave_out ~= true and (given.of == "spawning_biomass" or not next(given.numbers)) then
      types.fail(declaration:at("surveys", given.name), "needs leave_out = true, since XSA uses only numbers at age")
    end
    own.plateau, own.flat_from = own.flat_from or settings.flat_from or plan.oldest - 1, nil
    options[given.name] = own
  end
  local span = { first_year = data.first_year, recruits = false }
  return tuning.plan(data, { surveys = options }, span, declaration)
end

local function new_series(plan, survey, group, has_power)
  local series = { survey = survey, age = group.key, total_weight = 0, catchabilities = has_power and 2 or 1 }
  series.counted = tables.filter(group.points, function(point)
    return (plan.taper[point.year] or 0) > 0
  end)
  for _, point in ipairs(series.counted) do
    series.total_weight = series.total_weight + plan.taper[point.year]
  end
  return series
end

-- Plus groups hold several cohorts, so they take no part.
local function add_series(plan, survey, power_ages)
  local plateau, too_short = nil, {}
  for _, group in ipairs(survey.groups) do
    if group.counts and group.key <= plan.oldest and #group.points[1].ages == 1 then
      local series = new_series(plan, survey, group, power_ages[group.key])
      if power_ages[series.age] and series.age >= survey.options.plateau then
        local text = "includes %d, but must be below the plateau of the survey '%s', whose flat_from is %d"
        fail("power_ages", text, series.age, survey.name, survey.options.plateau)
      elseif series.total_weight > series.catchabilities then
        series.plateau = plateau
        table.insert(plan.series, series)
        plateau = plateau or series.age >= survey.options.plateau and #plan.series or nil
      else
        table.insert(too_short, series.age)
      end
    end
  end
  if too_short[1] then
    local text = "the survey '%s' has too few values within the taper at ages %s, which XSA leaves out. "
      .. "Set its `ages` or `leave_out`, or lengthen the `taper`"
    warn(text, survey.name, ranges.describe(too_short))
  end
end

local function list_cohorts(plan, to_mean)
  local cohorts = {}
  for born = plan.first_year - plan.oldest, plan.last_year - plan.ages[1] do
    local year = math.min(born + plan.oldest, plan.last_year)
    table.insert(cohorts, { born = born, year = year, age = year - born, to_mean = to_mean[year - born] or false })
  end
  return cohorts
end

local function warn_of_closures(plan, data)
  local closed = tables.filter(tables.sequence(plan.first_year, plan.last_year), function(year)
    return data.catch[year] == 0
  end)
  if closed[1] then
    local text = "nothing was caught in %s, so XSA's plus group then comes from `zero_catch` and means little. "
      .. "shoal.assessment.catch_at_age does not need it"
    warn(text, ranges.describe(closed))
  end
end

---@param settings table
---@param data table the fields of the stock data
---@return shoal.XsaPlan
return function(settings, data)
  local plan = catches.plan(data, declaration:at("data"))
  plan.fishing, plan.plus_f_ratio, plan.survivors, plan.series = settings.catch_equation, 1, {}, {}
  plan.anchored = tables.sequence(plan.ages[1], plan.oldest - 1)
  plan.taper = taper_weights(plan, fields.switch(settings, "taper"))
  plan.mean_f = fields.switch({ f_shrinkage = settings.f_shrinkage or true }, "f_shrinkage")
  plan.f_weight = settings.f_shrinkage and 1 / (plan.mean_f.se * plan.mean_f.se) or 0
  plan.least_variance = settings.minimum_se * settings.minimum_se
  catches.replace_zeros(plan, settings.zero_catch, declaration:at("data"))
  if plan.plus_group then
    warn_of_closures(plan, data)
  end
  local power_ages = settings.power_ages and age_set(plan, settings.power_ages, "power_ages") or {}
  local shrunk = settings.population_shrinkage
  plan.cohorts =
    list_cohorts(plan, shrunk == true and power_ages or shrunk and age_set(plan, shrunk, "population_shrinkage") or {})
  plan.surveys = plan_surveys(plan, settings, data)
  for _, survey in ipairs(plan.surveys) do
    add_series(plan, survey, power_ages)
  end
  if not plan.series[1] then
    fail("data", "has no survey with numbers at age to which XSA can be tuned")
  end
  return plan
end
