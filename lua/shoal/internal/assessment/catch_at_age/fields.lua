-- The fields of shoal.assessment.catch_at_age.
local at_age = require "shoal.internal.data.at_age"
local conditioning = require "shoal.internal.assessment.conditioning"
local random_effects = require "shoal.internal.assessment.random_effects"
local registry = require "shoal.internal.base.registry"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local or_estimate = types.or_estimate

local function shape(name, number, meaning)
  local by_block = types.list(or_estimate(number))
  return { name, types.either(number, types.choice { "estimate" }, by_block), meaning = meaning }
end

local curve_forms = { "double_normal", "normal_exponential", "flat_top", "free", "fixed" }

local deviations = types.record {
  { "sd", or_estimate(types.positive), required = true, meaning = "Their standard deviation, on the log scale." },
  { "ages", types.range, meaning = "The ages that vary. By default, composition_ages." },
  { "years", types.range, meaning = "By default, from the first age composition to the last." },
  { "every", types.integer { min = 1, max = 9999 }, default = 1, unit = "years", meaning = "How long each lasts." },
}

local curve_fields = {
  shape(
    "peak",
    types.number(),
    "The age at which a curve reaches 1. A number fixes it; a list has one for each block."
  ),
  shape("left", types.positive, "The standard deviation of the rising limb, given like `peak`."),
  shape("right", types.positive, "That of a double normal's falling limb, given like `peak`."),
  shape("decline", types.non_negative, "The rate at which a normal_exponential falls, given like `peak`."),
  { "ages", types.range, meaning = 'For "free": the ages with a value of their own. By default, composition_ages.' },
  { "values", at_age.type, meaning = 'For "fixed": the selectivity at age.' },
  { "flat_from", types.integer { min = 0 }, meaning = "Older ages have the selectivity of this one." },
  shape("tail_decline", types.non_negative, "Or they fall from it at this exponential rate, given like `peak`."),
  { "deviations", deviations, meaning = "Multiplies the curve by independent lognormal errors, by year and age." },
}

local fishery_selectivity = types.record(tables.join({
  { "form", types.choice(curve_forms), default = "flat_top", meaning = "Its shape." },
  {
    "blocks",
    types.list(types.year, { may_be_empty = true }),
    default = {},
    meaning = "The years in which a new selectivity begins. The first year of catches always does.",
  },
}, curve_fields))

local survey_selectivity = types.record(tables.join({
  {
    "form",
    types.choice(tables.join(curve_forms, { "fishery" })),
    meaning = 'Its shape. By default "free" for a survey with ages, and otherwise that of the last "fishery" block.',
  },
}, curve_fields))

local composition_ages = {
  "composition_ages",
  types.range,
  meaning = "Younger ages join the first of these, and older ones the last. By default, the ages in the data.",
}

local survey = types.record {
  { "selectivity", survey_selectivity, default = {}, meaning = "One curve for all years." },
  composition_ages,
  { "composition_weight", types.non_negative, meaning = "In place of the assessment's." },
  { "q", types.positive, meaning = "Fixes the catchability. By default it is estimated." },
  { "sigma", types.positive, meaning = "Fixes the sd of the index's log residuals. By default it is estimated." },
}

local surveys = types.settings_by_name(survey)

local recruitment = types.record {
  { "form", types.choice { "beverton_holt", "hockey_stick" }, default = "beverton_holt", meaning = "The curve." },
  { "steepness", or_estimate(types.number { above = 0.2, max = 1 }), default = 0.8, meaning = "For Beverton-Holt." },
  { "breakpoint", or_estimate(types.positive), default = "estimate", meaning = "A hockey-stick's, in spawners." },
  { "sigma", or_estimate(types.positive), default = 0.6, meaning = "The standard deviation of the log residuals." },
  {
    "rho",
    or_estimate(types.correlation),
    default = "estimate",
    meaning = "Their autocorrelation in the operating model. The fit takes them as independent.",
  },
  { "lag", types.integer { min = 0, max = 100 }, meaning = "Years from spawning. By default, the first age." },
}

local initial = types.record {
  { "fishing_sd", types.non_negative, default = 0.5, meaning = "The prior sd of the F before the first year." },
  { "age_sd", types.non_negative, default = 0, meaning = "Above 0, each age has a log deviation with this sd." },
}

local prior = types.record {
  {
    "of",
    types.choice {
      "biomass",
      "spawning_biomass",
      "exploitable_biomass",
      "depletion",
      "recruitment",
      "fishing_mortality",
      "q",
    },
    required = true,
    meaning = "The estimate that it bears on.",
  },
  { "year", types.year, meaning = "Its year." },
  { "survey", types.name, meaning = "Or, for q, its survey." },
  { "value", types.positive, required = true, meaning = "The prior's median." },
  { "sigma", types.positive, required = true, meaning = "Its sd on the log scale. 0.01 all but forces the value." },
}

local comparison = "`observed`, `fitted` and `residual`"

local declaration = registry.schema(
  "shoal.assessment.catch_at_age",
  tables.join({
    { "name", types.name, meaning = "Names the assessment and its operating model. By default, the data's name." },
    { "data", types.value("stock data"), required = true, meaning = "From a reader or shoal.stock_data." },
    { "recruitment", recruitment, default = {}, meaning = "The stock-recruitment curve and the residuals about it." },
    { "initial", initial, default = {}, meaning = "The first year's numbers at age." },
    { "selectivity", fishery_selectivity, default = {}, meaning = "The fishery's." },
    composition_ages,
    { "surveys", surveys, default = {}, meaning = "Settings for any of the data's surveys, by name." },
    { "catch_sigma", types.positive, default = 0.1, meaning = "The sd of the log catch." },
    { "min_index_sigma", types.positive, default = 0.15, meaning = "The lowest estimate of an index's sigma." },
    { "composition_weight", types.non_negative, default = 1, meaning = "Multiplies the age compositions' terms." },
    {
      "composition_sigma",
      types.choice { "by_age", "pooled" },
      default = "by_age",
      meaning = "Whether the fishery and each survey have a sigma for each age, or one for all.",
    },
    { "min_composition_sigma", types.positive, default = 0.01, meaning = "The lowest estimate of such a sigma." },
    { "priors", types.list(prior, { may_be_empty = true }), default = {}, meaning = "Lognormal, on estimates." },
    { "exploitable_ages", types.range, meaning = "The ages of `exploitable_biomass`. By default, all." },
    { "mean_f_ages", types.range, meaning = "The ages of `mean_f`. By default, the data's." },
    conditioning.recent_years,
    random_effects.field "the recruits, the first year's numbers and any selectivity deviations",
  }, solve.fields(1))
)

declaration.outputs = tables.join(solve.outputs, {
  { "name", types.name, meaning = "As given." },
  { "note", types.text, meaning = "The data's." },
  { "data", types.value("stock data"), meaning = "As given." },
  { "cv", types.anything, meaning = "`se` over `estimate`, or 0 where both are 0." },
  { "numbers_covariance", types.anything, meaning = "Of the log numbers after the last catch, by age and age." },
  { "catch_fit", types.anything, meaning = comparison .. " (of logs), each by year." },
  { "index_fit", types.anything, meaning = "The same for each survey, by name." },
  {
    "catch_composition_fit",
    types.anything,
    meaning = comparison .. " (of square roots) proportions, each by year and age, and `sigma` by age.",
  },
  { "survey_composition_fit", types.anything, meaning = "The same for each survey that has ages, by name." },
})

return declaration
