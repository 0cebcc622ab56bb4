-- The production assessment inside a rule.
local api = require "shoal.internal.base.api"
local fit_in_rule = require "shoal.internal.assessment.production.in_rule"
local types = require "shoal.internal.base.types"

local estimable = types.or_estimate(types.positive)

---@type fun(input: table): table<string, number>?
return api.define {
  name = "shoal.assessment.production_in_rule",
  summary = "Fits a production model without process error to a rule's catches and surveys. Gives nil if the fit fails.",
  fields = {
    { "now", types.anything, required = true, meaning = "The rule's `now`. Its memory keeps the `production_start`." },
    { "surveys", types.list(types.name), meaning = "The surveys to fit. By default, all of them." },
    { "growth_rate", estimable, default = "estimate", unit = "per year", meaning = "r. A number fixes it." },
    { "shape", estimable, default = 1, meaning = "p in the production r/p B (1 - (B/K)^p). 1 is Schaefer's." },
    { "initial_depletion", estimable, default = 1, meaning = "Biomass over K in the year of the first catch." },
    {
      "additional_sd",
      types.positive,
      default = 0.05,
      meaning = "Its square is added to each survey's estimated variance, so that none can be fitted exactly.",
    },
  },
  returns = "table?",
  outputs = {
    { "biomass", types.non_negative, meaning = "At the start of now.year. TACs stand for the catches not yet known." },
    { "growth_rate", types.positive, meaning = "r." },
    { "capacity", types.positive, meaning = "K." },
    { "msy", types.positive, meaning = "The maximum sustainable yield." },
    { "biomass_msy", types.positive, meaning = "The biomass that gives it." },
    { "harvest_rate_msy", types.positive, meaning = "Their ratio." },
  },
  run = fit_in_rule,
}
