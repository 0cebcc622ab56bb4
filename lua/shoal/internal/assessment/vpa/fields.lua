-- The fields of the VPA.
local at_age = require "shoal.internal.data.at_age"
local past = require "shoal.internal.assessment.past"
local registry = require "shoal.internal.base.registry"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local own = {
  { "natural_mortality", at_age.yearly_type, unit = "per year", meaning = "M, in place of the data's." },
  {
    "fishing",
    types.choice { "baranov", "pope" },
    default = "baranov",
    meaning = "The catch equation: fishing all year round, or all at mid-year.",
  },
  {
    "survivors",
    types.by_age(types.positive, at_age.oldest),
    default = {},
    meaning = "Given numbers at the start of the year after the last catch, keyed by their age then.",
  },
  {
    "estimated_ages",
    types.range,
    meaning = "The ages whose survivors are estimated. By default, those that a survey has seen and that are not given.",
  },
  {
    "selectivity",
    at_age.type,
    meaning = "The fishery's in the last year. It sets F for the cohorts whose survivors are neither estimated nor given.",
  },
  {
    "oldest_f",
    types.either(types.positive, types.by_year(types.positive)),
    unit = "per year",
    meaning = "F at the oldest age below any plus group. Years that it lacks need `oldest_f_ages`.",
  },
  { "oldest_f_ages", types.range, meaning = "Or that F is the mean over these ages. By default, the three below it." },
  { "oldest_f_ratio", types.positive, default = 1, meaning = "Multiplies that mean." },
  {
    "plus_f_ratio",
    types.number { min = 0.1, max = 10 },
    default = 1,
    meaning = "The plus group's F over that of the age below it.",
  },
  {
    "plus_method",
    types.choice { "catch", "cohort" },
    meaning = "Whether the plus group comes from each year's catch and F alone, or is also the survivors of the year before. "
      .. 'By default "cohort", unless `oldest_f` is given.',
  },
  {
    "zero_catch",
    types.positive,
    meaning = "The number that replaces a zero catch from which a cohort must be rebuilt.",
  },
  { "bias_correct", types.boolean, default = false, meaning = "Whether to correct the survivors by a bootstrap." },
  {
    "bootstraps",
    types.integer { min = 10, max = 100000 },
    default = 200,
    meaning = "Its size. `seed` fixes its draws.",
  },
}

local bootstrap = types.record {
  { "bias", types.anything, meaning = "By age, the mean of the refitted survivors over the fitted ones, less 1." },
  { "cv", types.anything, meaning = "By age, their standard deviation over their mean." },
  { "failed", types.integer(), meaning = "How many refits did not converge or hit a bound, and are left out." },
}

local declaration =
  registry.schema("shoal.assessment.vpa", tables.join(past.data_fields, own, past.fields, solve.fields(1)))

declaration.outputs = tables.join(solve.outputs, past.outputs, {
  { "bootstrap", bootstrap, meaning = "What the bias correction found, if there was one." },
})

return declaration
