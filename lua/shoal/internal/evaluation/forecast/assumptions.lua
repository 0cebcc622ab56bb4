-- What a forecast assumes, and the error with which a procedure perceives the stock.
local at_age = require "shoal.internal.data.at_age"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local assumptions = {}

local years = types.integer { min = 1, max = 100 }
local correlation = types.number { min = -1, max = 1 }
local bias = types.number { min = -0.99, max = 10 }

---@type shoal.Field[]
assumptions.fields = {
  {
    "intermediate",
    types.choice { "tac", "status_quo" },
    default = "tac",
    meaning = "In a year between the data and the advice, the TAC is taken, or mean F stays as in the last year of data.",
  },
  {
    "recent_years",
    years,
    default = 3,
    meaning = "M, maturity, weights, selectivity and retention are the means of this many last years of data.",
  },
  {
    "recruitment_years",
    years,
    default = 10,
    meaning = "Recruits after the data are the geometric mean of this many last years, zeros left out.",
  },
  { "recruits", types.non_negative, meaning = "Or else this many." },
  {
    "sees_recruits",
    types.boolean,
    default = false,
    meaning = "Whether the recruits of the first year after the data are estimated, as from a survey, and not assumed.",
  },
}

---A procedure's `perceives`.
assumptions.perception = types.record(tables.join({
  { "sigma", at_age.type, default = 0, meaning = "The standard deviation of the log error in numbers at age." },
  {
    "rho",
    correlation,
    default = 0,
    meaning = "The correlation of the errors from one year's assessment to the next.",
  },
  { "age_correlation", correlation, default = 0, meaning = "Their correlation between neighbouring ages." },
  { "bias", bias, default = 0, meaning = "Of the median numbers: 0.1 is 10% too high." },
  { "f_sigma", at_age.type, meaning = "The standard deviation of the log error in F at age. By default, sigma." },
  {
    "f_correlation",
    correlation,
    default = -1,
    meaning = "Between the errors in F and in numbers. With a known catch, too many fish mean too low an F.",
  },
  { "f_bias", bias, meaning = "Of the median F. By default 1 / (1 + bias) - 1, which keeps the catch." },
  {
    "assessment",
    types.value("assessment"),
    meaning = "In place of those errors, an age-based assessment that is fitted again to now:data() at each decision. "
      .. 'If that fails, now:stock() is nil and "failed fits" is counted.',
  },
  { "natural_mortality", at_age.yearly_type, meaning = "The M that this assessment assumes, in place of the data's." },
  {
    "tac_counts",
    types.choice { "catch", "landings" },
    meaning = "What its forecast's TAC counts: by default the catch.",
  },
}, assumptions.fields))

return assumptions
