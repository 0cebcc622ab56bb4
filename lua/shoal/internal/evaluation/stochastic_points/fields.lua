-- The fields of shoal.stochastic_points.
local capacity = require "shoal.internal.base.capacity"
local labels = require "shoal.internal.evaluation.labels"
local types = require "shoal.internal.base.types"

local f_error = types.record {
  { "sd", types.non_negative, meaning = "The standard deviation of the log of the realised F over the target." },
  { "innovation_sd", types.non_negative, meaning = "Or that of each year's new part, which is EqSim's Fcv." },
  { "rho", types.correlation, default = 0, meaning = "Its correlation from year to year, EqSim's Fphi." },
}

---@type shoal.Field[]
return {
  { "model", types.value("model"), required = true, meaning = "Age-structured, with mean_f_ages; or an ensemble." },
  {
    "curves",
    types.list(types.value("recruitment")),
    meaning = "From shoal.recruitment.bootstrap. The replicates take them in turn, in place of the model's curve.",
  },
  { "blim", types.positive, meaning = "The limit of the spawning biomass. By default, the agreed point Blim." },
  {
    "btrigger",
    types.positive,
    meaning = "Also gives Fp05 when F falls in proportion to last year's spawning biomass below this. "
      .. "By default, the agreed point Btrigger, if there is one.",
  },
  { "f_error", f_error, meaning = "Lognormal assessment and advice error in F, not corrected for bias." },
  { "biology_years", types.range, meaning = "Each year takes the weights, M and maturity of one of these years." },
  { "selectivity_years", types.range, meaning = "And the selectivity and retention of one of these." },
  { "highest_f", types.positive, default = 1.2, meaning = "The highest target of mean F." },
  { "targets", types.integer { min = 4, max = 1000 }, default = 40, meaning = "How many, evenly spaced from 0." },
  { "years", types.integer { min = 2, max = capacity.years }, default = 200, meaning = "The length of each run." },
  { "pooled_years", types.integer { min = 1 }, default = 50, meaning = "The last years, which give the results." },
  {
    "replicates",
    types.integer { min = 1, max = capacity.replicates },
    meaning = "By default, one for each curve or member; or 1,000 for a single model.",
  },
  { "seed", types.integer { min = 0 }, default = 1, meaning = "The same seed gives the same results." },
  labels.units_field,
}
