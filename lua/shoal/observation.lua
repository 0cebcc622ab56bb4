-- The kernels of surveys and indicators, for one series.
local api = require "shoal.internal.base.api"
local observation = require "shoal.internal.model.observation"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local window_fields = {
  { "index", types.by_year(types.non_negative), required = true, meaning = "By year. A missing year is absent." },
  { "years", types.range, required = true, meaning = 'The years to use, such as "2020-2024".' },
}

return api.namespace("shoal.observation", {
  index = {
    summary = "A survey index: q A^power exp(sigma draw).",
    fields = {
      { "abundance", types.non_negative, required = true, meaning = "A, what the survey sees." },
      { "q", types.positive, default = 1, meaning = "Catchability." },
      { "power", types.positive, default = 1, meaning = "The index follows this power of the abundance." },
      { "sigma", types.non_negative, required = true, meaning = "The log error's standard deviation." },
      {
        "draw",
        types.number(),
        required = true,
        meaning = "A standard normal number, from now:normal or shoal.random.",
      },
      { "bias_correct", types.boolean, default = false, meaning = "Subtract sigma^2/2, so that the mean is right." },
    },
    returns = "number",
    run = observation.index,
  },
  level = {
    summary = "The mean of an index over some years, relative to a reference period. Nil without data.",
    fields = tables.join(window_fields, {
      { "reference", types.range, meaning = "The years whose mean counts as 1." },
      { "mean", types.choice { "arithmetic", "geometric" }, default = "arithmetic", meaning = "The kind of mean." },
    }),
    returns = "number?",
    run = observation.level,
  },
  slope = {
    summary = "The least-squares slope of the log index over some years, as in shoal.indicator.slope. Nil without enough data.",
    fields = window_fields,
    returns = "number?",
    run = observation.slope,
  },
})
