-- The terms that differ between the penalised and the integrated fit. `report.integrated` holds the latter's parameters.
local composition = require "shoal.internal.assessment.catch_at_age.composition"
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local maths = require "shoal.internal.base.math"
local random_effects = require "shoal.internal.assessment.random_effects"
local tables = require "shoal.internal.base.tables"

local log = maths.log

local variances = {}

-- An sd that is to be estimated has this value in the penalised fit that goes first.
local starting_sd = { recruitment = 0.6, selectivity = 0.2 }

---@param residuals table<any, number>
---@param sd number
---@return number
function variances.normal(residuals, sd)
  local sum = 0
  for _, residual in pairs(residuals) do
    sum = sum + residual * residual
  end
  return sum / (2 * sd * sd)
end

-- What a penalised fit has in closed form or holds fixed is a parameter of the integrated one, which starts from it.
---@param report table
---@param label string
---@param value number
---@param lower? number
---@return number
function variances.outer(report, label, value, lower)
  if report.integrated then
    return report.integrated[label]
  end
  report.outer[label] = { start = value, lower = lower }
  return value
end

local function sd_of(report, label, given, start)
  return given == "estimate" and variances.outer(report, label, start, random_effects.lowest_sd) or given
end

-- The term n log(sd) is a constant unless the sd is estimated.
---@param report table
---@param effects table<any, number>
---@param sd number
---@return number
function variances.random_term(report, effects, sd)
  return report.integrated and variances.normal(effects, sd) + #tables.keys(effects) * log(sd)
    or variances.normal(effects, sd)
end

---@param layout shoal.CatchAtAgeLayout
---@param report table
---@param owner string
---@param prepared shoal.Composition
---@param numbers table by year and age
---@return number term
---@return table fit
function variances.fit_composition(layout, report, owner, prepared, numbers)
  return composition.fit(prepared, numbers, layout.settings, function(key, best)
    if prepared.weight == 0 then
      return best
    end
    local lowest = layout.settings.min_composition_sigma
    local sigma = variances.outer(
      report,
      ("composition sigma of %s[%s]"):format(owner, key),
      maths.max(maths.sqrt(best), lowest),
      lowest
    )
    return report.integrated and sigma * sigma or best
  end)
end

-- Returns the deviations by year and age, their sd and their term.
---@param varying shoal.SelectivityDeviations
---@param p table
---@param report table
---@return table, number, number
function variances.vary_selectivity(varying, p, report)
  local sd = sd_of(report, varying.sd_label, varying.sd, starting_sd.selectivity)
  local by_year, distinct = deviations.values(varying, p)
  return by_year, sd, variances.random_term(report, distinct, sd)
end

---Adds them to the report.
---@param survey table
---@param p table
---@param report table
---@return table<integer, shoal.AtAge>
function variances.survey_deviations(survey, p, report)
  if not survey.deviations then
    return {}
  end
  local function add(holder, key, value)
    holder[key] = tables.merge(holder[key], { [survey.name] = value })
  end
  local varied, sd, term = variances.vary_selectivity(survey.deviations, p, report)
  add(report.estimate, "survey_selectivity_deviation", varied)
  add(report.estimate, "survey_selectivity_sd", sd)
  add(report.terms, "survey_selectivity", term)
  return varied
end

---@param layout shoal.CatchAtAgeLayout
---@param report table
---@return number
function variances.recruitment_sigma(layout, report)
  return sd_of(report, "sigma of recruitment", layout.settings.recruitment.sigma, starting_sd.recruitment)
end

return variances
