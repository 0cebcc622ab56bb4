-- The penalised likelihood of Appendix A (eqs. A.11 to A.23), and the estimates that go with it.
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local inputs = require "shoal.internal.assessment.inputs"
local maths = require "shoal.internal.base.math"
local mean_f = require "shoal.internal.assessment.mean_f"
local population = require "shoal.internal.assessment.catch_at_age.population"
local tables = require "shoal.internal.base.tables"
local variances = require "shoal.internal.assessment.catch_at_age.variances"

local exp, log, normal = maths.exp, maths.log, variances.normal

local likelihood = {}

-- The sd of the penalty on the log of a breakpoint that lies below every spawning biomass.
local breakpoint_sd = 0.05

-- The sd of the penalty on the log F of a year of unknown catch. It is wide, so that any data outweigh it.
local unknown_catch_sd = 1

local function compare_logs(observed, fitted, years)
  local fit = { observed = {}, fitted = fitted, residual = {} }
  for _, year in ipairs(years) do
    fit.observed[year], fit.residual[year] = observed[year], log(observed[year] / fitted[year])
  end
  return fit
end

-- Returns the selectivity by year, and what each year's was divided by for the report.
local function fishery_selectivity(layout, p, report)
  local by_year, divisors, estimate = {}, {}, report.estimate
  if layout.fishery_deviations then
    estimate.selectivity_deviation, estimate.selectivity_sd, report.terms.selectivity =
      variances.vary_selectivity(layout.fishery_deviations, p, report)
  end
  local varied = estimate.selectivity_deviation or {}
  for _, block in ipairs(layout.blocks) do
    local row, shape = block.curve:at_age(p)
    local rescaled, divisor = block.curve:rescale(row)
    estimate.selectivity[block.first], estimate.selectivity_shape[block.first] = rescaled, shape
    for year = block.first, block.last do
      by_year[year], divisors[year] = deviations.apply(row, varied[year]), divisor
    end
  end
  return by_year, divisors
end

local function describe_stock(layout, past, divisors, estimate)
  local ages = layout.ages
  for _, year in ipairs(layout.years) do
    local numbers, weight = past.numbers[year], layout.biology.weight_mid[year]
    estimate.recruitment[year] = numbers[ages[1]]
    estimate.biomass[year] = population.total(numbers, weight, ages)
    estimate.exploitable_biomass[year] = population.total(numbers, weight, layout.exploitable_ages)
    estimate.depletion[year] = past.spawners[year] / estimate.unfished_spawners
    estimate.fishing_mortality[year] = divisors[year] and past.multiplier[year] * divisors[year]
  end
  estimate.numbers, estimate.fishing_mortality_at_age = past.numbers, past.fishing_mortality
  estimate.spawning_biomass, estimate.recruitment_curve = past.spawners, past.curve
  estimate.recruitment_residual = layout.has_free_recruits and past.residuals or nil
  estimate.mean_f = mean_f.series(past.fishing_mortality, layout.mean_f_ages)
end

local function fit_catch(layout, past, report)
  local observed, fitted = tables.merge(layout.data.catch), {}
  for _, year in ipairs(layout.fished) do
    local caught, weight = past.caught[year], layout.biology.weight_mid[year]
    fitted[year] = population.total(caught, weight, layout.ages)
    if layout.data.partial_catch[year] then
      observed[year] = inputs.raise(layout.data.partial_catch[year], function(age)
        return caught[age] * weight[age]
      end, layout.ages)
    end
  end
  report.fits.catch_fit = compare_logs(observed, fitted, layout.landed)
  report.terms.catch = normal(report.fits.catch_fit.residual, layout.settings.catch_sigma)
  if layout.composition then
    report.terms.catch_composition, report.fits.catch_composition_fit =
      variances.fit_composition(layout, report, "the fishery", layout.composition, past.caught)
  end
end

-- The numbers at age that a survey sees, in each year with an index or a composition.
local function seen_by(survey, curve, varied, past)
  local seen, time = {}, survey.data.month / 12
  local sampled = tables.pluck(survey.composition and survey.composition.samples or {}, "year")
  for year in pairs(tables.set(tables.join(survey.years, sampled))) do
    local numbers, mortality, row = past.numbers[year], past.total_mortality[year], {}
    local selectivity = deviations.apply(curve, varied[year])
    for _, age in ipairs(survey.curve.stock_ages) do
      row[age] = selectivity[age] == 0 and 0 or selectivity[age] * numbers[age] * exp(mortality[age] * -time)
    end
    seen[year] = row
  end
  return seen
end

-- Unless they are fixed, q and sigma take their maximum-likelihood values (eqs. A.16 and A.17).
local function fit_index(survey, seen, spawners, divisor, min_sigma, report)
  local fitted, count, index = {}, #survey.years, tables.merge(survey.data.index)
  for _, year in ipairs(survey.years) do
    local weight = survey.weight and survey.weight[year]
    fitted[year] = spawners and spawners[year] or population.total(seen[year], weight, survey.curve.ages)
    if survey.partial[year] then -- the residual is then that of the ages that were seen
      index[year] = inputs.raise(survey.partial[year], function(age)
        return weight and seen[year][age] * weight[age] or seen[year][age]
      end, survey.curve.ages)
    end
  end
  local q = survey.settings.q and survey.settings.q / divisor
    or exp(
      variances.outer(
        report,
        ("log q of '%s'"):format(survey.name),
        maths.sum(compare_logs(index, fitted, survey.years).residual) / count
      )
    )
  for year, abundance in pairs(fitted) do
    fitted[year] = q * abundance
  end
  local fit = compare_logs(index, fitted, survey.years)
  local sigma = survey.settings.sigma
  if not sigma then
    local best = maths.sqrt(maths.max(2 * normal(fit.residual, 1) / count, min_sigma ^ 2))
    sigma = variances.outer(report, ("sigma of '%s'"):format(survey.name), best, min_sigma)
  end
  return count * log(sigma) + normal(fit.residual, sigma), fit, q * divisor, sigma
end

local function fit_survey(layout, survey, p, past, report)
  local name, estimate, terms, fits = survey.name, report.estimate, report.terms, report.fits
  local selectivity, shape = survey.curve:at_age(p, estimate.selectivity[layout.blocks[#layout.blocks].first])
  local spawners = survey.data.of == "spawning_biomass" and past.spawners
  local seen = not spawners and seen_by(survey, selectivity, variances.survey_deviations(survey, p, report), past)
  local rescaled, divisor = survey.curve:rescale(selectivity)
  if not spawners then
    estimate.survey_selectivity[name], estimate.survey_selectivity_shape[name] = rescaled, shape
  end
  terms.index[name], fits.index_fit[name], estimate.q[name], estimate.sigma[name] =
    fit_index(survey, seen, spawners, divisor, layout.settings.min_index_sigma, report)
  if survey.composition then
    terms.survey_composition[name], fits.survey_composition_fit[name] =
      variances.fit_composition(layout, report, ("'%s'"):format(name), survey.composition, seen)
  end
end

-- The log F of each year of unknown catch, less its mean in the nearest years of known catch on either side.
local function unknown_catch_residuals(layout, log_f)
  local residuals, landed, following = {}, layout.landed, 1
  for _, year in ipairs(layout.fished) do
    if year == landed[following] then
      following = following + 1
    else
      local before, after = landed[math.max(following - 1, 1)], landed[math.min(following, #landed)]
      residuals[year] = log_f[year] - (log_f[before] + log_f[after]) / 2
    end
  end
  return residuals
end

local function add_penalties(layout, p, report, sigma)
  local settings, terms, estimate = layout.settings, report.terms, report.estimate
  local recruitment, initial = settings.recruitment, settings.initial
  terms.recruitment = variances.random_term(report, estimate.recruitment_residual or p.recruitment_residual, sigma)
  terms.initial_numbers = variances.random_term(report, { p.initial_residual }, sigma)
    + (initial.age_sd > 0 and variances.random_term(report, p.initial_deviation, initial.age_sd) or 0)
  terms.initial_fishing = initial.fishing_sd > 0 and normal({ p.initial_fishing_mortality }, initial.fishing_sd) or nil
  if #layout.landed < #layout.fished then
    terms.unknown_catch = normal(unknown_catch_residuals(layout, p.log_fishing_mortality), unknown_catch_sd)
  end
  if recruitment.form == "hockey_stick" and recruitment.breakpoint == "estimate" then
    local lowest = estimate.spawning_biomass[layout.first]
    for year = layout.first + 1, layout.last + 1 - layout.lag do
      lowest = maths.min(lowest, estimate.spawning_biomass[year])
    end
    terms.breakpoint = normal({ maths.max(log(lowest / estimate.recruitment_curve.breakpoint), 0) }, breakpoint_sd)
  end
  for _, prior in ipairs(settings.priors) do
    local residual = log(estimate[prior.of][prior.year or prior.survey] / prior.value)
    terms.priors = (terms.priors or 0) + normal({ residual }, prior.sigma)
  end
end

local function empty_tables(names)
  local holder = {}
  for name in names:gmatch("%S+") do
    holder[name] = {}
  end
  return holder
end

---@param layout shoal.CatchAtAgeLayout
---@param p table plain or traced parameters
---@return table terms
---@return table estimate the derived quantities
---@return table fits observed and fitted values
---@return table outer the parameters that an integrated fit would add
function likelihood.evaluate(layout, p)
  local estimate = empty_tables [[biomass exploitable_biomass depletion recruitment fishing_mortality q sigma
    selectivity selectivity_shape survey_selectivity survey_selectivity_shape]]
  local report = {
    estimate = estimate,
    terms = empty_tables "index survey_composition",
    fits = empty_tables "index_fit catch_composition_fit survey_composition_fit",
    integrated = layout.is_integrated and p,
    outer = {},
  }
  local sigma = variances.recruitment_sigma(layout, report)
  estimate.recruitment_sigma = layout.is_integrated and sigma
  estimate.unfished_recruits = exp(p.log_unfished_recruits)
  estimate.unfished_spawners = estimate.unfished_recruits * layout.spawners_per_recruit
  local selectivity, divisors = fishery_selectivity(layout, p, report)
  local past = population.project(layout, p, selectivity, sigma)
  describe_stock(layout, past, divisors, estimate)
  fit_catch(layout, past, report)
  for _, survey in ipairs(layout.surveys) do
    fit_survey(layout, survey, p, past, report)
  end
  add_penalties(layout, p, report, sigma)
  return report.terms, estimate, report.fits, report.outer
end

return likelihood
