-- The fields of XSA. The defaults are the customary ones (Darby and Flatman 1994).
local past = require "shoal.internal.assessment.past"
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local tuning = require "shoal.internal.assessment.past.tuning"
local types = require "shoal.internal.base.types"
local vpa = require "shoal.internal.assessment.vpa.fields"

local function only(fields, names)
  local wanted = tables.set(names)
  return tables.filter(fields, function(field)
    return wanted[field[1]]
  end)
end

local count = types.integer { min = 1 }

local survey = types.record(tables.join(only(tuning.fields, { "leave_out", "ages", "timing", "zeros" }), {
  { "flat_from", types.integer { min = 0 }, meaning = "Its own plateau, in place of the assessment's." },
  { "weight", types.positive, default = 1, meaning = "Multiplies the weight of its estimates." },
}))

local f_shrinkage = types.record {
  { "years", count, default = 5, meaning = "The last year's F is shrunk to the mean of this many years before it." },
  { "ages", count, default = 5, meaning = "The oldest true age's F is shrunk to the mean of this many ages below it." },
  { "se", types.positive, default = 0.5, meaning = "The log standard error of those means. Larger is weaker." },
}

local taper = types.record {
  { "years", types.integer { min = 3 }, default = 20, meaning = "Values this old or older have no weight." },
  { "power", types.positive, default = 3, meaning = "1 is linear, 2 bisquare and 3 tricubic." },
}

local own = {
  {
    "catch_equation",
    types.choice { "pope", "baranov" },
    default = "pope",
    meaning = "How cohorts are rebuilt. The model and forecasts use Baranov's equation either way, as is usual.",
  },
  { "surveys", types.settings_by_name(survey), default = {}, meaning = "How each of the data's surveys is used." },
  {
    "flat_from",
    types.integer { min = 0 },
    meaning = "The plateau: older ages take this age's catchability. By default, the age below the oldest true age.",
  },
  { "power_ages", types.range, meaning = "The young ages whose index follows an estimated power of the numbers." },
  {
    "f_shrinkage",
    types.either(types.boolean, f_shrinkage),
    default = true,
    meaning = "Draws the survivors towards those that a mean F would leave.",
  },
  {
    "population_shrinkage",
    types.either(types.boolean, types.range),
    default = true,
    meaning = "The ages in the last year whose survivors are drawn towards the mean of earlier years. True is `power_ages`.",
  },
  { "taper", types.either(types.boolean, taper), default = true, meaning = "Gives older survey values less weight." },
  { "minimum_se", types.positive, default = 0.3, meaning = "The least log standard error of a survey's estimate." },
  { "iterations", count, default = 2000, meaning = "The most that are tried." },
  {
    "tolerance",
    types.positive,
    default = 1e-7,
    meaning = "It has converged when an iteration changes no log survivors by more than this.",
  },
}

local declaration = registry.schema(
  "shoal.assessment.xsa",
  tables.join(
    past.data_fields,
    only(vpa.fields, { "natural_mortality", "zero_catch" }),
    own,
    only(past.fields, { "mean_f_ages", "recruitment", "uncertain_ages", "recent_years" })
  )
)

declaration.outputs = tables.join(only(vpa.outputs, { "estimate", "verdict" }), {
  { "se", types.anything, meaning = "Standard errors, from those of the last year's survivors taken as independent." },
  { "converged", types.boolean, meaning = "Whether the survivors settled within `tolerance`." },
  { "iterations", count, meaning = "How many it took." },
  {
    "catchability",
    types.anything,
    meaning = "By survey and age, `{ q, power, se }`: the index is q N^power, and se is the error of its estimates of ln N.",
  },
  {
    "survivors",
    types.anything,
    meaning = "By age in the last year, `{ numbers, internal_se, external_se, shares }`. The errors are of the log. "
      .. '`shares` has the weight of each survey, "F shrinkage" and "population shrinkage".',
  },
}, past.outputs)

---A setting that is true, false or a table, as a full table or false.
---@param settings table
---@param name "f_shrinkage"|"taper"
---@return table|false
local function switch(settings, name)
  local record = name == "taper" and taper or f_shrinkage
  return settings[name] == true and record.check({}, declaration:at(name)) or settings[name]
end

return { declaration = declaration, switch = switch }
