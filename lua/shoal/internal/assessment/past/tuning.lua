-- Chooses the survey values that are compared with a stock's past, and groups those that share a catchability.
local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local tuning = {}

---@class shoal.SurveyPoint
---@field year integer
---@field age integer|"total"
---@field ages integer[] those that it adds up
---@field factors? shoal.AtAge their selectivity times weight, for a total
---@field value number
---@field log number

---@class shoal.Tuning
---@field name string
---@field given table the survey of the stock data
---@field options table the assessment's settings for it
---@field groups { label: string, key: integer|"total", counts: boolean, points: shoal.SurveyPoint[] }[] one for each q
---@field counted shoal.SurveyPoint[] the points in the objective
---@field catchabilities integer how many groups count

tuning.fields = {
  {
    "leave_out",
    types.either(types.boolean, types.range),
    meaning = "Years to leave out of the fit, or true for the whole survey. Procedures still see them.",
  },
  { "ages", types.range, meaning = "The ages that are fitted. By default, all that it has." },
  { "flat_from", types.integer { min = 0 }, meaning = "This age and all older ones share a catchability." },
  { "power", types.positive, default = 1, meaning = "The index follows this power of the abundance." },
  {
    "timing",
    types.choice { "month", "mean" },
    default = "month",
    meaning = "Whether it sees the numbers at its month, or their mean over the year.",
  },
  { "sigma", types.positive, meaning = "The standard deviation of its log errors. By default, estimated." },
  {
    "zeros",
    types.either(types.choice { "leave_out" }, types.positive),
    meaning = "Leaves zero values out, or replaces them by this number. By default they are left out with a warning.",
  },
  { "selectivity", at_age.type, meaning = "With this, its total index is fitted in place of its numbers at age." },
}

local options_type = types.record(tuning.fields)

tuning.type = types.settings_by_name(options_type)

---@param options table
---@param year integer
---@return boolean
function tuning.leaves_out(options, year)
  local years = options.leave_out ~= true and options.leave_out
  return years and tables.find(ranges.expand(years, year), year) ~= nil or false
end

local function points_at_age(given, oldest)
  local points, last = {}, 0
  for year, row in pairs(given.numbers) do
    for age, value in pairs(row) do
      points[#points + 1], last = { year = year, age = age, ages = { age }, value = value }, math.max(last, age)
    end
  end
  for _, point in ipairs(given.plus_group and points or {}) do
    point.ages = point.age == last and tables.sequence(last, oldest) or point.ages
  end
  return points
end

local function total_points(given, selectivity, data)
  local points = {}
  for year in pairs(tables.merge(given.index, given.partial)) do
    local total = given.partial[year] or { value = given.index[year], missing = {} }
    local ages = tables.filter(tables.keys(selectivity), function(age)
      return selectivity[age] > 0 and not total.missing[age]
    end)
    local weight, factors = given.of == "biomass" and at_age.in_year(given.weight or data.weight_mid, year), {}
    for _, age in ipairs(ages) do
      factors[age] = selectivity[age] * (weight and weight[age] or 1)
    end
    points[#points + 1] = weight ~= nil
        and ages[1]
        and { year = year, age = "total", ages = ages, factors = factors, value = total.value }
      or nil
  end
  return points
end

local function spawner_points(given, data)
  local points = {}
  for year, value in pairs(given.index) do
    local weight, maturity, factors = at_age.in_year(data.weight_start, year), at_age.in_year(data.maturity, year), {}
    for age, mature in pairs(weight and maturity or {}) do
      factors[age] = mature * weight[age] > 0 and mature * weight[age] or nil
    end
    local point = { year = year, age = "total", ages = tables.keys(factors), factors = factors, value = value }
    points[#points + 1] = next(factors) and point
  end
  return points
end

local function without_zeros(points, survey)
  local replacement, zeros = tonumber(survey.options.zeros), {}
  local kept = tables.filter(points, function(point)
    point.value = point.value > 0 and point.value or replacement
    point.log = point.value and exact.log(point.value)
    zeros[#zeros + 1] = not point.value and point or nil
    return point.value
  end)
  if zeros[1] and not survey.options.zeros then
    local text = "%sthe survey '%s' has %d zero(s), first in %d, which have no logarithm and are left out. "
      .. 'Set its `zeros` to "leave_out", or to a number to use instead'
    context.warn(text, errors.prefix(errors.place()), survey.name, #zeros, zeros[1].year)
  end
  return kept
end

-- Ages that are not fitted still get a catchability, for the operating model.
local function group_points(survey, points, oldest)
  local options, by_key = survey.options, {}
  local fitted = options.ages and tables.set(ranges.expand(options.ages, oldest))
  for _, point in ipairs(points) do
    local key = point.factors and "total" or math.min(point.age, options.flat_from or oldest)
    by_key[key] = by_key[key] or { counted = {}, others = {} }
    local counts = options.leave_out ~= true and (not fitted or fitted[point.age])
    table.insert(counts and by_key[key].counted or by_key[key].others, point)
  end
  for key, found in pairs(by_key) do
    local counts = found.counted[1] ~= nil
    local label = ("%s at %s"):format(survey.name, key)
    table.insert(
      survey.groups,
      { label = label, key = key, counts = counts, points = counts and found.counted or found.others }
    )
    survey.counted, survey.catchabilities =
      tables.join(survey.counted, found.counted), survey.catchabilities + (counts and 1 or 0)
  end
end

local function lacks_recruits(point, data)
  return point.year > data.last_year and point.ages[1] == ranges.expand(data.ages)[1]
end

local function plan_survey(given, options, data, span, at)
  local ages = ranges.expand(data.ages)
  local survey = { name = given.name, given = given, options = options, groups = {}, counted = {}, catchabilities = 0 }
  local of_spawners = given.of == "spawning_biomass"
  if of_spawners then
    if options.selectivity or options.ages or options.flat_from or options.timing == "mean" then
      types.fail(at, "measures the spawning biomass, so `selectivity`, `ages`, `flat_from` and `timing` do not apply")
    end
  elseif options.selectivity and (options.ages or options.flat_from) then
    types.fail(at, "has a selectivity, so `ages` and `flat_from` do not apply")
  elseif options.selectivity then
    survey.selectivity = at_age.resolve(options.selectivity, ages, types.non_negative, types.inside(at, "selectivity"))
  elseif not next(given.numbers) and options.leave_out ~= true then
    types.fail(at, "needs a selectivity, or leave_out = true, since the survey has no numbers at age")
  end
  local points = of_spawners and spawner_points(given, data)
    or survey.selectivity and total_points(given, survey.selectivity, data)
    or points_at_age(given, ages[#ages])
  points = tables.filter(points, function(point)
    local known = point.year >= span.first_year and point.year <= data.last_year + 1
    return known and not tuning.leaves_out(options, point.year) and (span.recruits or not lacks_recruits(point, data))
  end)
  group_points(survey, without_zeros(points, survey), ages[#ages])
  if options.leave_out ~= true and #survey.counted <= survey.catchabilities then
    local text = "has %d value(s) to fit in %d-%d, which is too few. Set its leave_out = true"
    types.fail(at, text, #survey.counted, span.first_year, data.last_year + 1)
  end
  return survey
end

---@param data table the fields of the stock data
---@param settings table
---@param span { first_year: integer, recruits: boolean } recruits: whether those after the last catch are known
---@param declaration shoal.Declaration
---@return shoal.Tuning[]
function tuning.plan(data, settings, span, declaration)
  for name in pairs(settings.surveys) do
    if not tables.named(data.surveys, name) then
      local unknown = errors.unknown(name, tables.pluck(data.surveys, "name"))
      types.fail(declaration:at("surveys"), "must name surveys of the data, which have no %s", unknown)
    end
  end
  return tables.map(data.surveys, function(given)
    local at = declaration:at("surveys", given.name)
    return plan_survey(given, settings.surveys[given.name] or options_type.check({}, at), data, span, at)
  end)
end

---Removes the values that need the recruits after the last catch. None of them may count.
---@param surveys shoal.Tuning[]
---@param data table
function tuning.drop_last_recruits(surveys, data)
  for _, survey in ipairs(surveys) do
    survey.groups = tables.filter(survey.groups, function(group)
      group.points = tables.filter(group.points, function(point)
        return not lacks_recruits(point, data)
      end)
      return group.points[1]
    end)
  end
end

return tuning
