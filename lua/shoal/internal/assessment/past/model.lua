-- The operating model that carries on from a past of numbers and F at age.
local at_age = require "shoal.internal.data.at_age"
local conditioning = require "shoal.internal.assessment.conditioning"
local exact = require "shoal.internal.base.math"
local fit_recruitment = require("shoal.internal.model.recruitment.fit").curve
local future_samples = require "shoal.internal.assessment.future_samples"
local inputs = require "shoal.internal.assessment.inputs"
local ranges = require "shoal.internal.base.ranges"
local recruitment = require "shoal.internal.model.recruitment"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local total_index = require "shoal.internal.assessment.total_index"
local tuning = require "shoal.internal.assessment.past.tuning"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

-- The median of the recruits that the model would have drawn.
local function median_recruits(curve, form, spawners)
  curve = values.fields(curve)
  local expected = recruitment.formulas[form](curve.alpha or curve.plateau, curve.beta or curve.breakpoint, spawners)
  return math.min(expected, curve.cap or math.huge) * exact.exp(curve.last - curve.sigma * curve.sigma / 2)
end

-- Of the logs. Recruits from the curve have its variance, independently.
local function covariance(self, numbers, ages, sigma)
  local loadings, matrix = values.private(self).loadings, {}
  local function of(age)
    return loadings[("numbers[%d][%d]"):format(self.data.last_year + 1, age)]
  end
  for _, row in ipairs(ages) do
    matrix[row] = {}
    for _, column in ipairs(ages) do
      local both = of(row) and of(column)
      matrix[row][column] = both and solve.covariance(of(row), of(column)) / (numbers[row] * numbers[column]) or 0
    end
  end
  if not numbers[ages[1]] then
    matrix[ages[1]][ages[1]] = sigma * sigma
  end
  return matrix
end

-- q at age over its highest. Ages without a q are not seen, unless they are in a plus group or on the flat top.
local function survey_selectivity(q, given, options, ages)
  local selectivity, highest, last = {}, at_age.highest(q), table.remove(tables.keys(q))
  local carries_on = given.plus_group or options.flat_from
  for _, age in ipairs(ages) do
    selectivity[age] = (q[age] or age > last and carries_on and q[last] or 0) / highest
  end
  return selectivity
end

local function survey_fields(settings, given, q, data, past)
  local years, options = tables.keys(past.fishing_mortality), settings.surveys[given.name] or {}
  local fields = conditioning.survey(given, years, settings.recent_years)
  local index = given.index
  if given.of ~= "spawning_biomass" then
    fields.month = options.timing == "mean" and 6 or given.month
    fields.selectivity = options.selectivity or survey_selectivity(q, given, options, ranges.expand(data.ages))
    index = total_index(given, fields.selectivity, not options.selectivity and options.power or 1, data, past)
  end
  local usable = tables.filter(years, function(year)
    return (index[year] or 0) > 0 and not tuning.leaves_out(options, year)
  end)
  if #usable < 2 then
    local text =
      "has a total index for only %d of the assessed years, too few for the model. Give the data's survey an index"
    types.fail({ owner = "assessment:model", key = given.name }, text, #usable)
  end
  fields.power, fields.q, fields.sigma = options.power, "estimate", "estimate"
  fields.past, fields.estimate_from = index, ranges.describe(usable)
  return fields
end

local function fishery(self, past, settings, fishing)
  local f, recent = past.fishing_mortality, settings.recent_years
  local shares = fishing == "pope" and conditioning.shares_caught(f)
  local catch = values.fields(self.data).catch
  local selectivity = conditioning.selectivity(settings.fishing == "pope" and shares or f, catch, recent)
  local fields = conditioning.from_past(self.data, tables.merge(past, { selectivity = selectivity }))
  fields.history.fishing_mortality = shares or f
  return fields
end

-- The curve, and the past with the curve's recruits in the start year if it lacks them.
local function with_recruits(estimate, settings, first_age, start_year)
  local series = { spawners = estimate.spawning_biomass, recruits = estimate.recruitment }
  local curve =
    fit_recruitment(tables.merge(settings.recruitment, series, { lag = first_age, start_year = start_year }))
  local known, form = estimate.numbers[start_year], settings.recruitment.form or "hockey_stick"
  local recruits = known[first_age] or median_recruits(curve, form, series.spawners[start_year - first_age] or 0)
  local numbers = tables.merge(estimate.numbers, { [start_year] = tables.merge(known, { [first_age] = recruits }) })
  return curve, { numbers = numbers, fishing_mortality = estimate.fishing_mortality_at_age }
end

-- A member's survivors are already a draw, so only recruits from the curve are still uncertain.
local function numbers_error(self, known, ages, sigma, is_member)
  local uncertain_ages = values.private(self).settings.uncertain_ages
  if is_member then
    return not known[ages[1]] and { ages = ages[1], sd = sigma } or nil
  end
  return uncertain_ages and { ages = uncertain_ages, sd = sigma }
    or { covariance = covariance(self, known, ages, sigma) }
end

---@param self shoal.Assessment
---@param overrides table the user's fields of the model
---@return shoal.Conditioner
return function(self, overrides)
  local settings, best, data = values.private(self).settings, values.fields(self.estimate), inputs.of(self.data)
  local ages, start_year, fishing = ranges.expand(data.ages), data.last_year + 1, overrides.fishing or settings.fishing
  local shared = conditioning.from_data(self.data, tables.keys(best.fishing_mortality_at_age), settings)
  shared.name, shared.note, shared.fishing = self.name, data.note, fishing
  shared.catch_at_age = next(data.catch_numbers) and { past = data.catch_numbers, sd = 0 } or nil
  local samples = {}
  for _, given in ipairs(data.surveys) do
    local is_by_age = not (settings.surveys[given.name] or {}).selectivity
    samples[given.name] = is_by_age and future_samples.lognormal(given, values.fields(self).indices[given.name]) or nil
  end
  return function(drawn)
    local estimate = drawn or best
    local curve, past = with_recruits(estimate, settings, ages[1], start_year)
    local fields = tables.merge(shared, fishery(self, past, settings, fishing), { recruitment = curve, surveys = {} })
    if not overrides.numbers_error then
      fields.numbers_error = numbers_error(self, estimate.numbers[start_year], ages, curve.sigma, drawn)
    end
    for _, given in ipairs(data.surveys) do
      local q = estimate.q[given.name]
      local survey = next(q) and survey_fields(settings, given, q, data, past)
      if survey and samples[given.name] then
        survey.at_age = tables.merge(samples[given.name], { q = (survey.power or 1) == 1 and at_age.highest(q) or nil })
      end
      fields.surveys[#fields.surveys + 1] = survey
    end
    return fields
  end
end
