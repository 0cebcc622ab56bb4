-- From the estimates to the fields of an age-structured operating model.
local at_age = require "shoal.internal.data.at_age"
local autocorrelation = require("shoal.internal.model.recruitment.estimate").autocorrelation
local conditioning = require "shoal.internal.assessment.conditioning"
local curves = require "shoal.internal.model.recruitment.value"
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local future_samples = require "shoal.internal.assessment.future_samples"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local operating_model = {}

-- The curve keeps its coefficients, whatever the future's weights and M.
local function from_estimate(settings, estimate)
  local selectivity, recruitment = {}, settings.recruitment
  for year in pairs(estimate.fishing_mortality) do
    selectivity[year] = at_age.in_year(estimate.selectivity, year)
  end
  selectivity = conditioning.carry_forward(selectivity, tables.keys(selectivity), settings.recent_years)
  for year, row in pairs(estimate.selectivity_deviation or {}) do -- the future varies about the curve itself
    selectivity[year] = deviations.apply(selectivity[year], row)
  end
  local past =
    { numbers = estimate.numbers, fishing_mortality = estimate.fishing_mortality_at_age, selectivity = selectivity }
  local fields = conditioning.from_past(settings.data, past)
  fields.recruitment = curves.new(
    recruitment.form,
    tables.merge(estimate.recruitment_curve, {
      sigma = estimate.recruitment_sigma or recruitment.sigma,
      rho = recruitment.rho == "estimate" and (autocorrelation(estimate.recruitment_residual) or 0) or recruitment.rho,
      last = estimate.recruitment_residual[settings.data.last_year + 1],
      lag = recruitment.lag,
    })
  )
  return fields
end

local function from_data(settings, estimate)
  return conditioning.from_data(settings.data, tables.keys(estimate.fishing_mortality), settings)
end

local function survey_selectivity(estimate, name)
  local curve, varied = estimate.survey_selectivity[name], (estimate.survey_selectivity_deviation or {})[name]
  if not varied then
    return curve
  end
  local years, by_year = tables.keys(estimate.fishing_mortality), {}
  for _, year in ipairs(years) do
    by_year[year] = deviations.apply(curve, varied[year])
  end
  by_year[years[#years] + 1] = curve
  return by_year
end

-- Random selectivity goes on, but for a survey that the user drops.
local function future_changes(varying, estimate, given)
  local by_survey = {}
  for name, sd in pairs(estimate.survey_selectivity_sd or {}) do
    local is_kept = type(given) ~= "table"
      or (given[1] and tables.named(given, name) or not given[1] and given[name] ~= false)
    by_survey[name] = is_kept and deviations.change(varying.surveys[name], sd) or nil
  end
  local changes = {
    selectivity = deviations.change(varying.fishery, estimate.selectivity_sd),
    survey_selectivity = next(by_survey) and by_survey,
  }
  return next(changes) and changes
end

---All but `surveys` and `numbers_error`.
---@param settings table
---@param estimate table plain
---@return table
function operating_model.stock(settings, estimate)
  return tables.merge(from_data(settings, estimate), from_estimate(settings, estimate))
end

---@param self shoal.Assessment
---@param overrides table the user's fields of the model
---@return shoal.Conditioner
function operating_model.conditioner(self, overrides)
  local fit, settings = values.fields(self), values.private(self).settings
  local best = values.fields(fit.estimate)
  local shared = tables.merge(from_data(settings, best), { name = fit.name })
  shared.catch_at_age = future_samples.multinomial(
    values.fields(settings.data).catch_numbers,
    fit.catch_composition_fit,
    { minus_group = true }
  )
  local surveys = tables.map(values.fields(settings.data).surveys, function(survey)
    local given = conditioning.survey(survey, tables.keys(best.fishing_mortality), settings.recent_years)
    local options = { plus_group = survey.plus_group }
    given.at_age = survey.of ~= "spawning_biomass"
        and future_samples.multinomial(survey.numbers, fit.survey_composition_fit[survey.name], options)
      or nil
    return tables.merge(given, { past = tables.merge(survey.index, fit.index_fit[survey.name].observed) })
  end)
  return function(drawn)
    local estimate = drawn or best
    local fields = tables.merge(shared, from_estimate(settings, estimate))
    fields.changes = future_changes(values.private(self).varying, estimate, overrides.surveys)
    if overrides.fishing == "pope" then
      fields.history.fishing_mortality = conditioning.shares_caught(estimate.fishing_mortality_at_age)
    end
    if fit.positive_definite and not drawn and not overrides.numbers_error then
      fields.numbers_error = { covariance = fit.numbers_covariance }
    end
    fields.surveys = tables.map(surveys, function(survey)
      local name = survey.name
      local own =
        { selectivity = survey_selectivity(estimate, name), q = estimate.q[name], sigma = estimate.sigma[name] }
      return tables.merge(survey, own)
    end)
    return fields
  end
end

return operating_model
