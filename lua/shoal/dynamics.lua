-- The kernels of the operating models, for one stock and one year.
local api = require "shoal.internal.base.api"
local dynamics = require "shoal.internal.model.dynamics"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local by_age = types.by_age(types.non_negative)

local fishing_fields = {
  {
    "numbers",
    by_age,
    required = true,
    meaning = "At the start of the year, as a table by age. A list has the ages 1, 2, ...",
  },
  { "weight", dynamics.quantity_type, required = true, meaning = "In the catch." },
  { "selectivity", dynamics.quantity_type, required = true, meaning = "F at age is F times this." },
  { "natural_mortality", dynamics.quantity_type, required = true, unit = "per year", meaning = "M." },
  { "catch", types.non_negative, required = true, meaning = "The weight to take." },
}

local fishing_outputs = {
  { "fishing_mortality", types.non_negative, meaning = "The F that takes the catch, or max_f." },
  { "catch", types.non_negative, meaning = "The weight taken." },
  { "survivors", by_age, meaning = "The numbers of each age that are left at the end of the year." },
}

return api.namespace("shoal.dynamics", {
  baranov = {
    summary = "Takes a catch all year round, solving Baranov's equation for F.",
    fields = tables.join(
      fishing_fields,
      { { "max_f", types.number { above = 0, max = 100 }, default = 5, meaning = "The cap on F." } }
    ),
    returns = "table",
    outputs = fishing_outputs,
    run = dynamics.baranov,
  },
  pope = {
    summary = "Takes a catch at mid-year, by Pope's approximation.",
    fields = tables.join(fishing_fields, {
      {
        "max_f",
        types.number { above = 0, max = 1 },
        default = 0.95,
        meaning = "The largest share of any age that is taken.",
      },
      {
        "blend_selectivity",
        types.boolean,
        default = true,
        meaning = "Whether a catch beyond that spreads over all ages.",
      },
    }),
    returns = "table",
    outputs = fishing_outputs,
    run = dynamics.pope,
  },
  grow_older = {
    summary = "Next year's numbers at age, from this year's survivors.",
    fields = {
      { "survivors", by_age, required = true, meaning = "By age, at the end of the year." },
      { "recruits", types.non_negative, required = true, meaning = "Next year's numbers at the first age." },
      { "plus_group", types.boolean, default = true, meaning = "Whether the last age keeps its survivors." },
    },
    returns = "table<integer, number>",
    run = dynamics.grow_older,
  },
  surplus = {
    summary = "A year's surplus production: r/p B (1 - (B/K)^p).",
    fields = {
      { "biomass", types.non_negative, required = true, meaning = "B." },
      { "growth_rate", types.non_negative, required = true, unit = "per year", meaning = "r." },
      { "capacity", types.positive, required = true, meaning = "K." },
      { "shape", types.positive, default = 1, meaning = "p. The Schaefer model has 1." },
    },
    returns = "number",
    run = dynamics.surplus,
  },
})
