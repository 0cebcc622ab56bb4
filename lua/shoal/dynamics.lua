-- The kernels of the operating models, for one stock and one year.
local at_age = require "shoal.internal.data.at_age"
local functions = require "shoal.internal.base.functions"
local kernels = require "shoal.native.kernels"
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
  { "weight", at_age.type, required = true, meaning = "In the catch." },
  { "selectivity", at_age.type, required = true, meaning = "F at age is F times this." },
  { "natural_mortality", at_age.type, required = true, unit = "per year", meaning = "M." },
  { "catch", types.non_negative, required = true, meaning = "The weight to take." },
}

local fishing_outputs = {
  { "fishing_mortality", types.non_negative, meaning = "The F that takes the catch, or max_f." },
  { "catch", types.non_negative, meaning = "The weight taken." },
  { "survivors", by_age, meaning = "The numbers of each age that are left at the end of the year." },
}

local function ages_of(numbers, at)
  return at_age.check_ages(tables.keys(numbers), at)
end

local function fish(fields, method, at)
  local ages = ages_of(fields.numbers, types.inside(at, "numbers"))
  local flat = {
    ages = #ages,
    method = method,
    catch = fields.catch,
    max_f = fields.max_f,
    numbers = at_age.flatten({ fields.numbers }, ages),
  }
  for _, name in ipairs { "weight", "selectivity", "natural_mortality" } do
    flat[name] =
      at_age.flatten({ at_age.resolve(fields[name], ages, types.non_negative, types.inside(at, name)) }, ages)
  end
  local f, catch, survival = kernels.fish(flat)
  local survivors = {}
  for position, age in ipairs(ages) do
    survivors[age] = fields.numbers[age] * survival[position]
  end
  return { fishing_mortality = f, catch = catch, survivors = survivors }
end

return functions("shoal.dynamics", {
  baranov = {
    summary = "Takes a catch all year round, solving Baranov's equation for F.",
    fields = tables.join(
      fishing_fields,
      { { "max_f", types.number { above = 0, max = 100 }, default = 5, meaning = "The cap on F." } }
    ),
    returns = "table",
    outputs = fishing_outputs,
    run = function(fields, at)
      return fish(fields, "baranov", at)
    end,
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
    run = function(fields, at)
      return fish(fields, fields.blend_selectivity and "pope" or "unblended", at)
    end,
  },
  grow_older = {
    summary = "Next year's numbers at age, from this year's survivors.",
    fields = {
      { "survivors", by_age, required = true, meaning = "By age, at the end of the year." },
      { "recruits", types.non_negative, required = true, meaning = "Next year's numbers at the first age." },
      { "plus_group", types.boolean, default = true, meaning = "Whether the last age keeps its survivors." },
    },
    returns = "table<integer, number>",
    run = function(fields, at)
      local ages, numbers = ages_of(fields.survivors, types.inside(at, "survivors")), {}
      for _, age in ipairs(ages) do
        numbers[age] = (fields.survivors[age - 1] or fields.recruits)
          + (fields.plus_group and age == ages[#ages] and fields.survivors[age] or 0)
      end
      return numbers
    end,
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
    run = function(fields)
      return kernels.surplus(fields.biomass, fields.growth_rate, fields.capacity, fields.shape)
    end,
  },
})
