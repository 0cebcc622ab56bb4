-- The fields of shoal.assessment.production, and the checks that span several of them.
local maths = require "shoal.internal.base.math"
local random_effects = require "shoal.internal.assessment.random_effects"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local fields = {}

local estimable = types.either(
  types.positive,
  types.choice { "estimate" },
  types.record({
    { "start", types.positive, meaning = "Where the first search begins." },
    { "lower", types.positive, meaning = "The lowest value allowed." },
    { "upper", types.positive, meaning = "The highest value allowed." },
  }, "bounds")
)

local index = types.record {
  { "name", types.name, required = true, meaning = "Names the index, and the operating model's survey." },
  types.index_field(types.positive, {
    kept_as = "values",
    required = true,
    meaning = "An index of start-of-year biomass.",
  }),
  { "q", types.positive, meaning = "Fixes the catchability. By default it is estimated." },
  { "sigma", types.positive, meaning = "Fixes the sd of the log residuals. By default it is estimated." },
  { "additional_sd", types.non_negative, default = 0, meaning = "Its square is added to sigma's square." },
  {
    "subtract_additional_sd",
    types.boolean,
    meaning = "Estimates sigma^2 as (the sum of squared residuals - additional_sd^2) / n, and no less than 0, "
      .. "as in Butterworth and Rademeyer (2025). By default nothing is subtracted.",
  },
  {
    "q_penalty",
    types.record {
      { "above", types.positive, required = true, meaning = "The catchability where the penalty begins." },
      { "scale", types.positive, required = true, meaning = "The excess that costs one unit of likelihood." },
    },
    meaning = "Adds ((q - above) / scale)^2 to the objective when q is above `above`.",
  },
}

local process_error = types.record {
  { "years", types.range, required = true, meaning = "The years whose production has an estimated error." },
  { "sd", types.or_estimate(types.positive), unit = "catch units", meaning = "The errors' standard deviation." },
  { "sd_over_msy", types.positive, meaning = "The same as a multiple of MSY, in place of `sd`." },
}

fields.declaration = registry.schema(
  "shoal.assessment.production",
  tables.join({
    { "name", types.name, default = "base", meaning = "Names the assessment and its operating model." },
    { "catch", types.by_year(types.non_negative), required = true, meaning = "The catch in each year, with no gaps." },
    {
      "indices",
      types.named_list(index),
      required = true,
      meaning = "Surveys and catch rates, with lognormal errors.",
    },
    { "growth_rate", estimable, default = "estimate", unit = "per year", meaning = "The intrinsic rate, r." },
    { "capacity", estimable, unit = "catch units", meaning = "K. It is estimated unless it or `msy` is given." },
    { "msy", estimable, unit = "catch units", meaning = "The maximum sustainable yield, in place of `capacity`." },
    { "shape", estimable, default = 1, meaning = "p in the production r/p B (1 - (B/K)^p). 1 is Schaefer's." },
    { "initial_depletion", estimable, default = 1, meaning = "The first year's biomass over K." },
    { "process_error", process_error, meaning = "Normal errors added to production. By default there are none." },
    random_effects.field "the process errors",
  }, solve.fields(20))
)

fields.declaration.outputs = tables.join(solve.outputs, {
  { "name", types.name, meaning = "As given." },
  { "catch", types.by_year(types.non_negative), meaning = "As given." },
  { "indices", types.list(index), meaning = "As given." },
  {
    "process_error",
    types.anything,
    meaning = "The `sd` and lag-1 autocorrelation `rho` of the estimated errors, or of their distribution if integrated.",
  },
})

local function fail(path, ...)
  types.fail(fields.declaration:at(table.unpack(path)), ...)
end

local function check_catch(catch)
  local years = tables.keys(catch)
  for position = 2, #years do
    if years[position] ~= years[position - 1] + 1 then
      local text = "has no value for %d. A production fit needs every year's catch: 0 only if there was no fishing, "
        .. "or else an estimate"
      fail({ "catch" }, text, years[position - 1] + 1)
    end
  end
  if maths.sum(catch) == 0 then
    fail({ "catch" }, "must be above zero in some year")
  end
  return years[1], years[#years]
end

-- Returns the index's last year.
local function check_index(indices, position, first, last)
  local entry = indices[position]
  local years = tables.keys(entry.values)
  local needed = (entry.q or entry.sigma or entry.additional_sd > 0) and 1 or 2
  if select(2, tables.named(indices, entry.name)) ~= position then
    fail({ "indices" }, "has two named '%s'", entry.name)
  elseif entry.subtract_additional_sd and entry.sigma then
    fail({ "indices", position, "subtract_additional_sd" }, "changes how sigma is estimated, but sigma is fixed")
  elseif #years < needed then
    fail({ "indices", position, "index" }, "needs at least %d year(s), but '%s' has %d", needed, entry.name, #years)
  elseif years[1] < first or years[#years] > last + 1 then
    local text = "has a value for %d, but the catches give a biomass only for %d-%d"
    fail({ "indices", position, "index" }, text, years[1] < first and years[1] or years[#years], first, last + 1)
  end
  return years[#years]
end

local function check_process_error(process, first, last)
  local years = ranges.expand(process.years, last)
  if (process.sd == nil) == (process.sd_over_msy == nil) then
    fail({ "process_error" }, "needs either sd or sd_over_msy, and not both")
  elseif years[1] < first or years[#years] > last then
    fail({ "process_error", "years" }, "must lie within the years of the catches, %d-%d", first, last)
  end
  return years
end

local function check_integration(settings, years)
  if not years.observed[1] then
    fail({ "process_error" }, "needs a year before the last value of an index, or there is nothing to integrate out")
  end
  for position, entry in ipairs(settings.indices) do
    if entry.subtract_additional_sd then
      fail({ "indices", position, "subtract_additional_sd" }, "applies only to a fit without random effects")
    end
  end
end

---@param settings table checked by the declaration
---@return { first: integer, last: integer, observed: integer[], unobserved: integer[], integrated: boolean }
---years of the catches, and of the process errors that an index follows and that none does
function fields.check(settings)
  local first, last = check_catch(settings.catch)
  if settings.capacity and settings.msy then
    fail({ "msy" }, "and capacity cannot both be given, since each follows from the other")
  end
  local years, last_index = { first = first, last = last, observed = {}, unobserved = {} }, first
  for position in ipairs(settings.indices) do
    last_index = math.max(last_index, check_index(settings.indices, position, first, last))
  end
  for _, year in ipairs(settings.process_error and check_process_error(settings.process_error, first, last) or {}) do
    table.insert(year < last_index and years.observed or years.unobserved, year)
  end
  local estimates_sd = settings.process_error and settings.process_error.sd == "estimate"
  years.integrated = random_effects.wanted(settings, estimates_sd, fields.declaration:at("random_effects"))
  if years.integrated then
    check_integration(settings, years)
  end
  return years
end

return fields
