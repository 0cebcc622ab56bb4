-- The fit with its recruits and selectivity deviations integrated out. It starts from a penalised fit.
local declaration = require "shoal.internal.assessment.catch_at_age.fields"
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local exact = require "shoal.internal.base.math"
local likelihood = require "shoal.internal.assessment.catch_at_age.likelihood"
local random_effects = require "shoal.internal.assessment.random_effects"
local tables = require "shoal.internal.base.tables"

local lowest_sd = random_effects.lowest_sd

local integrated = {}

---@param layout shoal.CatchAtAgeLayout
---@return boolean
function integrated.wanted(layout)
  local sds = tables.join({ layout.settings.recruitment.sigma }, tables.pluck(layout.deviations, "sd"))
  return random_effects.wanted(layout.settings, tables.set(sds).estimate, declaration:at("random_effects"))
end

---The integrated fit's parameters. The recruits stand in for their residuals, since through the curve each residual
---would bear on every later year.
---@param layout shoal.CatchAtAgeLayout of the penalised fit
---@param parameters table its parameters
---@param best table their estimates, by name
---@return table
function integrated.parameters(layout, parameters, best)
  local _, estimate, _, made = likelihood.evaluate(layout, best)
  local is_random = { initial_residual = true, initial_deviation = true }
  for _, varying in ipairs(layout.deviations) do
    is_random = tables.merge(is_random, deviations.parameters(varying))
  end
  for name, parameter in pairs(parameters) do
    made[name] = is_random[name] and { start = best[name], random = true }
      or { start = best[name], lower = parameter.lower, upper = parameter.upper }
  end
  local log_recruits = {}
  for year in pairs(best.recruitment_residual) do
    log_recruits[year] = exact.log(estimate.recruitment[year])
  end
  made.recruitment_residual, made.log_recruits = nil, { start = log_recruits, random = true }
  return made
end

local function is_at_floor(fit, ages, floor)
  local highest
  for _, age in ipairs(ages) do
    highest = fit.sigma[age] and math.max(highest or 0, fit.sigma[age]) or highest
  end
  return highest and highest <= floor * (1 + 1e-9)
end

---What the data cannot tell apart. Random selectivity may take up the observation error in a penalised fit too.
---@param layout shoal.CatchAtAgeLayout
---@param outputs table with the workings
---@return string[]
function integrated.cautions(layout, outputs)
  local estimate, se, cautions = outputs.estimate, outputs.se, {}
  local function check_sd(label, what, advice)
    local text = estimate[label] and random_effects.near_zero(what, estimate[label], se[label], lowest_sd)
    cautions[#cautions + 1] = text and text .. ". " .. advice or nil
  end
  local function check_selectivity(varying, fit)
    check_sd(varying.sd_label, "the " .. varying.sd_label, "Try the fit without these deviations")
    if is_at_floor(fit, varying.ages, layout.settings.min_composition_sigma) then
      local text = "the selectivity deviations of %s cannot be told from observation error: the sigmas of those ages "
        .. "fell to min_composition_sigma. Raise that, lower their sd, or keep each for longer with `every`"
      table.insert(cautions, text:format(varying.owner))
    end
  end
  if layout.settings.recruitment.sigma == "estimate" then
    check_sd("sigma of recruitment", "the recruitment sigma", "The data say little about year classes: fix it")
  end
  if layout.fishery_deviations then
    check_selectivity(layout.fishery_deviations, outputs.catch_composition_fit)
  end
  for _, survey in ipairs(layout.surveys) do
    if survey.deviations then
      check_selectivity(survey.deviations, outputs.survey_composition_fit[survey.name])
    end
  end
  return cautions
end

return integrated
