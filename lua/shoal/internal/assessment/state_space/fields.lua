-- The fields of shoal.assessment.state_space.
local conditioning = require "shoal.internal.assessment.conditioning"
local groups = require "shoal.internal.assessment.state_space.groups"
local registry = require "shoal.internal.base.registry"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

-- No setting that a SAM configuration can give has a declared default, which would pass for the user's choice.

local function heavy_tails(name, of)
  local meaning = "The share of %s from Student's t with 3 degrees of freedom, not the normal. By default, 0."
  return { name, types.proportion, meaning = meaning:format(of) }
end

local observation_fields = {
  { "sd", groups.type, meaning = 'The ages that share the sd of their log observations. By default, "all".' },
  {
    "variance_link",
    groups.type,
    meaning = "The ages whose variance is a power of the expected value, and that share the power. By default, none.",
  },
  {
    "correlation",
    types.choice { "independent", "ar1", "unstructured" },
    meaning = 'Of the errors at different ages in a year. By default, "independent".',
  },
  {
    "correlation_steps",
    groups.type,
    meaning = 'For "ar1": the ages that share their correlation with the next age. By default, "all".',
  },
  {
    "weights",
    types.by_year(types.either(types.positive, types.by_age(types.positive))),
    meaning = "By year, or by year and age. An observation without one has the estimated sd.",
  },
  {
    "weights_are",
    types.choice { "relative", "variances" },
    meaning = 'A "relative" weight, the default, divides the variance. "variances" are those of the logs, and fixed.',
  },
  heavy_tails("heavy_tails", "errors"),
  {
    "plus_group",
    types.boolean,
    meaning = "Whether its last age holds all older fish. By default, as the data say.",
  },
}

local multiplier = types.record {
  { "years", types.range, required = true, meaning = "The years in which the true catch is a multiple of the data's." },
  { "ages", types.range, meaning = "By default, all." },
  { "each_year", types.boolean, default = false, meaning = "Whether each year has a multiplier of its own." },
  { "key", types.integer { min = 0 }, meaning = "Entries with equal keys share their multiplier." },
}

local catch = types.record(tables.join(observation_fields, {
  { "multipliers", types.list(multiplier, { may_be_empty = true }), meaning = "Estimated, for misreported catches." },
}))

local survey = types.record(tables.join({
  {
    "catchability",
    groups.type,
    meaning = "The ages that share a q. An age in no group is left out. By default each has its own, but for the last two.",
  },
  {
    "power",
    groups.type,
    meaning = "The ages whose index is a power of their numbers, and share it. By default, none.",
  },
  {
    "index_of",
    types.choice {
      "spawning_biomass",
      "biomass",
      "stock_biomass",
      "exploitable_biomass",
      "numbers",
      "catch",
      "total_catch",
    },
    meaning = "Fits the survey's total index to this, and not its ages. By default, a survey without ages has its `of`.",
  },
}, observation_fields))

local fishing = types.record {
  {
    "ages",
    groups.type,
    meaning = "The ages that share an F. An age in no group is not fished. By default each has its own, but for the last two.",
  },
  { "sd", groups.type, meaning = 'The ages that share the sd of the yearly steps in log F. By default, "all".' },
  {
    "correlation",
    types.choice { "independent", "equal", "ar1" },
    meaning = 'Of the steps of different groups. By default "ar1", under which it falls with their distance.',
  },
  heavy_tails("heavy_tails", "steps"),
}

local recruitment = types.record {
  {
    "form",
    types.choice { "random_walk", "ricker", "beverton_holt", "constant" },
    meaning = 'What gives the median recruitment. By default "random_walk": the year before.',
  },
}

local declaration = registry.schema(
  "shoal.assessment.state_space",
  tables.join({
    { "name", types.name, meaning = "Names the assessment and its operating model. By default, the data's name." },
    { "data", types.value("stock data"), required = true, meaning = "From a reader or shoal.stock_data." },
    { "sam_configuration", types.text, meaning = "The path of a SAM model.cfg. Settings given beside it win." },
    { "fishing", fishing, default = {}, meaning = "The random walks in log F." },
    { "recruitment", recruitment, default = {}, meaning = "The first age." },
    {
      "process_sd",
      groups.type,
      meaning = "The ages that share the sd of their log numbers. By default the recruits have one, and the rest another.",
    },
    heavy_tails("process_heavy_tails", "errors in the log numbers"),
    {
      "unseen_cohorts",
      types.choice { "follow", "free" },
      meaning = 'Those of the first year that nothing observes. By default they "follow" the age before, loosely.',
    },
    { "catch", catch, default = {}, meaning = "How the catch at age is observed." },
    { "surveys", types.settings_by_name(survey), default = {}, meaning = "For any of the data's surveys, by name." },
    {
      "plus_group",
      types.boolean,
      meaning = "Whether the last age holds all older fish. By default, as the data say.",
    },
    {
      "mean_f_ages",
      types.range,
      meaning = "The ages of `mean_f`. By default the data's, or else all that are fished.",
    },
    conditioning.recent_years,
  }, solve.fields(1))
)

declaration.outputs = tables.join(solve.outputs, {
  { "name", types.name, meaning = "As given." },
  { "note", types.text, meaning = "The data's." },
  { "data", types.value("stock data"), meaning = "As given." },
  { "cv", types.anything, meaning = "`se` over `estimate`, which is the standard error of the log, for the stock." },
  { "lower", types.anything, meaning = "The lower ends of its 95% intervals: `estimate` times exp(-2 `cv`)." },
  { "upper", types.anything, meaning = "The upper ends: `estimate` times exp(2 `cv`)." },
  {
    "observation_fit",
    types.anything,
    meaning = 'For "catch" and each survey with ages: `observed`, `fitted`, `residual` (of logs) and `sd`, by year and age.',
  },
  { "index_fit", types.anything, meaning = "The same by year, for each survey that is fitted as a total." },
})

return declaration
