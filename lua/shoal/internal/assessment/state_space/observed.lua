-- The catch and the surveys as the state-space model observes them.
local add_multipliers = require "shoal.internal.assessment.state_space.multipliers"
local declaration = require "shoal.internal.assessment.state_space.fields"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local groups = require "shoal.internal.assessment.state_space.groups"
local observations = require "shoal.internal.data.observations"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local observed = {}

---@class shoal.ObservedCell
---@field age integer
---@field weight? number
---@field sd? shoal.Shared nil if the weight is its variance
---@field link? shoal.Shared
---@field multiplier? shoal.Shared
---@field missing? string its key among the random effects, if it has no value

---@class shoal.ObservedFleet
---@field name string
---@field kind "catch"|"survey"|"index" an index has one value a year, kept under the stock's first age
---@field index_of? string
---@field index_ages? integer[] those in an index of numbers or biomass
---@field time? number the share of the year before a survey
---@field ages integer[] those with a value in some year
---@field plus_age? integer the age that holds all older fish
---@field values table<integer, shoal.AtAge> all positive
---@field rows { year: integer, ages: integer[], cells: shoal.ObservedCell[] }[]
---@field q table<integer, shoal.Shared> by age, as are `power`, `sd`, `link` and `step`
---@field correlation string
---@field pairs? table<integer, table<integer, shoal.Shared>> of an unstructured correlation, by older and younger age
---@field heavy_tails number

-- A zero has no logarithm, so it counts as missing.
local function positive(by_year, first, is_kept)
  local kept = {}
  for year, row in pairs(by_year) do
    for age, value in pairs(year >= first and row or {}) do
      if value > 0 and is_kept[age] then
        kept[year] = kept[year] or {}
        kept[year][age] = value
      end
    end
  end
  return kept
end

local function share_by_age(layout, fleet, parameter, ids, ages)
  local by_age = {}
  for _, age in ipairs(ages or fleet.ages) do
    by_age[age] = groups.share(layout.pools[parameter], ids[age], fleet.name, fleet.kind ~= "index" and age or nil)
  end
  return by_age
end

local function resolve(fleet, setting, default, ages)
  return groups.resolve(
    fleet.settings[setting] or default,
    ages or fleet.ages,
    fleet.name,
    types.inside(fleet.at, setting)
  )
end

local function add_correlation(layout, fleet)
  local ages, settings = fleet.ages, fleet.settings
  fleet.correlation = ages[2] and settings.correlation or "independent"
  if settings.correlation_steps and settings.correlation ~= "ar1" and not settings.correlation_steps.keys then
    types.fail(types.inside(fleet.at, "correlation_steps"), 'needs correlation = "ar1"')
  elseif fleet.correlation == "ar1" then
    local from = tables.sequence(ages[1], ages[#ages] - 1)
    local ids = resolve(fleet, "correlation_steps", "all", from)
    groups.check_covers(ids, from, types.inside(fleet.at, "correlation_steps"))
    fleet.step = share_by_age(layout, fleet, "log_correlation_distance", ids, from)
  elseif fleet.correlation == "unstructured" then
    fleet.pairs = {}
    for position, older in ipairs(ages) do
      fleet.pairs[older] = {}
      for _, younger in ipairs { table.unpack(ages, 1, position - 1) } do
        local name = ("%s ages %d and %d"):format(fleet.name, younger, older)
        fleet.pairs[older][younger] = groups.share(layout.pools.correlation_factor, name, name)
      end
    end
  end
end

local function weight_of(fleet, year, age)
  local given = (fleet.settings.weights or {})[year]
  return type(given) == "table" and given[age] or type(given) == "number" and given or nil
end

local function new_cell(layout, fleet, ids, year, age)
  local cell = { age = age, weight = weight_of(fleet, year, age) }
  if not (cell.weight and fleet.settings.weights_are == "variances") then
    groups.check_covers(ids.sd, { age }, types.inside(fleet.at, "sd"))
    cell.sd = share_by_age(layout, fleet, "log_sigma", ids.sd, { age })[age]
    cell.link = share_by_age(layout, fleet, "log_variance_power", ids.link, { age })[age]
    cell.sd.is_linked = cell.sd.is_linked or cell.link ~= nil
    fleet.sd[age], fleet.link[age] = cell.sd, cell.link
  end
  return cell
end

-- A missing value is left out, which is the same as integrating it out. Where its variance depends on the stock the
-- Laplace approximation tells the two apart, and there it is a random effect, as in SAM.
local function add_rows(layout, fleet)
  local ids = { sd = resolve(fleet, "sd", "all"), link = resolve(fleet, "variance_link", {}) }
  local years = tables.keys(fleet.values)
  fleet.rows, fleet.sd, fleet.link = {}, {}, {}
  local blank_until = math.min(fleet.survey and fleet.survey.blank_until or 0, layout.last_catch)
  for year = years[1], math.max(years[#years], blank_until) do
    local cells = {}
    for _, age in ipairs(fleet.ages) do
      local has_value = (fleet.values[year] or {})[age]
      if has_value or ids.link[age] and not fleet.settings.weights then
        table.insert(cells, new_cell(layout, fleet, ids, year, age))
        cells[#cells].missing = not has_value and ("%s age %d in %d"):format(fleet.name, age, year) or nil
      end
    end
    fleet.rows[#fleet.rows + 1] = cells[1] and { year = year, cells = cells, ages = tables.pluck(cells, "age") } or nil
  end
end

local function check_weights(fleet)
  local weights, at = fleet.settings.weights, types.inside(fleet.at, "weights")
  local used = tables.filter(tables.keys(weights or {}), function(year)
    return fleet.values[year]
  end)
  if weights and not used[1] then
    types.fail(at, "has none of the years with observations, %s", ranges.describe(tables.keys(fleet.values)))
  end
end

local function complete(layout, fleet)
  fleet.ages, fleet.heavy_tails = observations.ages(fleet.values), fleet.settings.heavy_tails or 0
  check_weights(fleet)
  add_rows(layout, fleet)
  add_correlation(layout, fleet)
  return fleet
end

local function plus_age(layout, numbers, is_plus_group)
  local ages = observations.ages(numbers)
  return is_plus_group and ages[1] and ages[#ages] < layout.ages[#layout.ages] and ages[#ages] or nil
end

local function new_catch(layout)
  local settings, numbers = layout.settings.catch, layout.data.catch_numbers
  local fleet =
    { name = "catch", kind = "catch", settings = settings, at = declaration:at("catch"), q = {}, power = {} }
  fleet.values = positive(numbers, layout.first, layout.fishing_group)
  local caught = positive(numbers, layout.first, tables.set(layout.ages)) -- files pad the ages past a plus group with 0
  fleet.plus_age = plus_age(layout, caught, settings.plus_group or settings.plus_group == nil and layout.plus_group)
  add_multipliers(layout, complete(layout, fleet))
  return fleet
end

local function by_first_age(layout, index)
  local by_year = {}
  for year, value in pairs(index) do
    by_year[year] = { [layout.ages[1]] = value }
  end
  return by_year
end

-- A total is over the survey's ages, if it has any.
local function index_ages(layout, survey, plus)
  local ages = observations.ages(survey.numbers)
  return ages[1] and tables.sequence(ages[1], plus and layout.ages[#layout.ages] or ages[#ages]) or layout.ages
end

local function new_survey(layout, survey)
  local settings = layout.settings.surveys[survey.name] or {}
  local fleet = { name = survey.name, settings = settings, at = declaration:at("surveys", survey.name) }
  fleet.index_of = settings.index_of or not next(survey.numbers) and survey.of or nil
  fleet.kind, fleet.time, fleet.survey = fleet.index_of and "index" or "survey", survey.month / 12, survey
  local numbers = fleet.index_of and by_first_age(layout, survey.index) or survey.numbers
  fleet.ages = observations.ages(positive(numbers, layout.first, tables.set(layout.ages)))
  if not fleet.ages[1] then
    local text =
      "the survey '%s' has no value above 0 from %d on. Remove it with data:with { surveys = { [%q] = false } }"
    errors.raise(text, survey.name, layout.first, survey.name)
  end
  local ids = resolve(fleet, "catchability", groups.last_two_together(fleet.ages))
  local has_q = fleet.index_of ~= "total_catch"
  fleet.values = positive(numbers, layout.first, has_q and ids or tables.set(fleet.ages))
  if not next(fleet.values) then
    types.fail(types.inside(fleet.at, "catchability"), "leaves out all of its %s", groups.describe(fleet.ages))
  end
  fleet.plus_age =
    plus_age(layout, survey.numbers, settings.plus_group or settings.plus_group == nil and survey.plus_group)
  fleet.index_ages = fleet.index_of and index_ages(layout, survey, fleet.plus_age)
  complete(layout, fleet)
  fleet.q = share_by_age(layout, fleet, "log_q", has_q and ids or {})
  fleet.power = share_by_age(layout, fleet, "log_power", resolve(fleet, "power", {}))
  return fleet
end

---The catch, then the surveys.
---@param layout shoal.StateSpaceLayout
---@return shoal.ObservedFleet[]
function observed.fleets(layout)
  local names = tables.pluck(layout.data.surveys, "name")
  for name in pairs(layout.settings.surveys) do
    if not tables.find(names, name) then
      types.fail(declaration:at("surveys"), "names a survey that the data lack: %s", errors.unknown(name, names))
    end
  end
  if tables.find(names, "catch") then
    types.fail(declaration:at("data"), "has a survey named 'catch', which is the name of the catch at age. Rename it")
  end
  local fleets = { new_catch(layout) }
  for _, survey in ipairs(layout.data.surveys) do
    table.insert(fleets, new_survey(layout, survey))
  end
  return fleets
end

---@param fleet shoal.ObservedFleet
---@return table<integer, shoal.AtAge>
function observed.logs(fleet)
  local logs = {}
  for year, row in pairs(fleet.values) do
    logs[year] = {}
    for age, value in pairs(row) do
      logs[year][age] = exact.log(value)
    end
  end
  return logs
end

return observed
