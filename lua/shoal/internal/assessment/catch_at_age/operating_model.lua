-- From the estimates to the fields of an age-structured operating model.
local at_age = require "shoal.internal.data.at_age"
local autocorrelation = require("shoal.internal.model.recruitment.estimate").autocorrelation
local conditioning = require "shoal.internal.assessment.conditioning"
local curves = require "shoal.internal.model.recruitment.value"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local operating_model = {}

---All but `surveys` and `numbers_error`. The curve keeps its coefficients, whatever the future's weights and M.
---@param settings table
---@param estimate table plain
---@return table
function operating_model.stock(settings, estimate)
  local selectivity, recruitment = {}, settings.recruitment
  for year in pairs(estimate.fishing_mortality) do
    selectivity[year] = at_age.in_year(estimate.selectivity, year)
  end
  selectivity = conditioning.carry_forward(selectivity, tables.keys(selectivity), settings.recent_years)
  local past =
    { numbers = estimate.numbers, fishing_mortality = estimate.fishing_mortality_at_age, selectivity = selectivity }
  local fields = conditioning.fields(settings.data, past, settings.recent_years)
  fields.recruitment = curves.new(
    recruitment.form,
    tables.merge(estimate.recruitment_curve, {
      sigma = recruitment.sigma,
      rho = recruitment.rho == "estimate" and (autocorrelation(estimate.recruitment_residual) or 0) or recruitment.rho,
      last = estimate.recruitment_residual[fields.start_year],
      lag = recruitment.lag,
    })
  )
  return fields
end

---@param self shoal.Assessment
---@param overrides table the user's fields of the model
---@return table
function operating_model.fields(self, overrides)
  local fit, settings = values.fields(self), values.private(self).settings
  local estimate = values.fields(fit.estimate)
  local fields, years = operating_model.stock(settings, estimate), tables.keys(estimate.fishing_mortality)
  fields.name = fit.name
  if overrides.fishing == "pope" then
    fields.history.fishing_mortality = conditioning.shares_caught(estimate.fishing_mortality_at_age)
  end
  fields.numbers_error = fit.positive_definite
      and not overrides.numbers_error
      and { covariance = fit.numbers_covariance }
    or nil
  fields.surveys = tables.map(values.fields(settings.data).surveys, function(survey)
    return {
      name = survey.name,
      month = survey.month,
      of = survey.of,
      weight = conditioning.survey_weights(survey, years, settings.recent_years),
      selectivity = estimate.survey_selectivity[survey.name],
      q = estimate.q[survey.name],
      sigma = estimate.sigma[survey.name],
      past = tables.merge(survey.index, fit.index_fit[survey.name].observed),
    }
  end)
  return fields
end

return operating_model
