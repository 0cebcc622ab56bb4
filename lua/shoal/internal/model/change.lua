-- One change to one quantity: its fields, its checks, and its form for the engine.
local at_age = require "shoal.internal.data.at_age"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local change = {}

---What a change can act on.
---@class shoal.Target
---@field process string names its random numbers
---@field ages? integer[]
---@field first_year integer the first projected year
---@field default_year? integer where a change without `years` starts, if not in the first
---@field starting? boolean a value of the first year alone
---@field lowest? number 0 by default
---@field highest? number
---@field resampled_with? string a process shared with the quantities that take the same past year
---@field may_miss? boolean
---@field past? fun(years: integer[], at: shoal.At): shoal.AtAge[] the rows to resample from

local operations = { "set", "scale", "add", "noise", "resample", "pick", "missing" }

local fields = {
  { "set", at_age.type, meaning = "The new value." },
  { "scale", at_age.type, meaning = "Multiplies by this." },
  { "add", at_age.type, meaning = "Adds this." },
  { "noise", at_age.type, meaning = "Multiplies by exp(N(0, noise^2)), drawn afresh for each year and age." },
  { "resample", types.range, meaning = "Takes the values of one of these past years, drawn afresh each year." },
  { "pick", types.list(types.non_negative), meaning = "Multiplies by one of these numbers, drawn afresh each year." },
  { "missing", types.boolean, meaning = "True when a survey is not made, or not used." },
  { "years", types.range, meaning = "When it applies. By default, in every projected year." },
  { "ages", types.range, meaning = "The ages it applies to. By default, all." },
  {
    "every",
    types.integer { min = 1, max = 9999 },
    unit = "years",
    meaning = "Keeps each random draw for a block of this many years, from the first of `years`.",
  },
}

local record = types.record(fields, "change")
local either = types.either(types.list(record), record)

---One change or a list of them. The checked value is always a list.
change.list_type = types.new {
  description = 'a change such as { scale = 0.5, years = "2025+" }, or a list of changes',
  annotation = either.annotation,
  parts = { record },
  matches = either.matches,
  convert = function(value, at)
    local checked = either.check(value, at)
    return checked[1] and checked or { checked }
  end,
}

local function operation_of(step, at)
  local given = tables.filter(operations, function(operation)
    return step[operation] ~= nil
  end)
  if #given ~= 1 then
    local found = given[1] and table.concat(given, " and ") .. ". To apply several in order, list them" or "none"
    types.fail(at, "needs just one of %s, but has %s", table.concat(operations, ", "), found)
  end
  return given[1]
end

local function check_years(step, operation, target, at)
  local first = step.years and ranges.expand(step.years)[1]
  if step.years and target.starting then
    types.fail(types.inside(at, "years"), "does not apply: this changes the start of %d alone", target.first_year)
  elseif first and first < target.first_year and operation ~= "missing" then
    local message = "starts in %d, but a change acts on the projection, which starts in %d"
    types.fail(types.inside(at, "years"), message, first, target.first_year)
  elseif step.every and not (step.noise or step.resample or step.pick) then
    types.fail(types.inside(at, "every"), "is for noise, resample and pick, not for %s", operation)
  end
end

local function ages_of(step, target, at)
  if not target.ages then
    return step.ages and types.fail(types.inside(at, "ages"), "does not apply: this quantity has no ages") or { 0 }
  end
  local selected, reason = at_age.select(step.ages, target.ages)
  return selected or types.fail(types.inside(at, "ages"), "is %s", reason)
end

local function resolve_amount(given, operation, ages, target, at)
  local item = operation == "add" and types.number()
    or operation == "set" and types.number {
      min = target.lowest ~= -math.huge and (target.lowest or 0) or nil,
      max = target.highest,
    }
    or types.non_negative
  if not target.ages or type(given) == "number" then
    return item.check(given, at)
  end
  local covers_all = type(given) == "table" and not getmetatable(given) and #tables.keys(given) == #target.ages
  return at_age.resolve(given, covers_all and target.ages or ages, item, at)
end

---Checks a change against what it acts on. Returns it with its amount as a number or a table by age.
---@param step table
---@param target shoal.Target
---@param at shoal.At
---@return table
function change.resolve(step, target, at)
  local operation, ages = operation_of(step, at), ages_of(step, target, at)
  local resolved, operation_at = tables.merge(step), types.inside(at, operation)
  check_years(step, operation, target, at)
  if operation == "missing" and not target.may_miss then
    types.fail(operation_at, "is for a survey's index")
  elseif operation == "resample" and not target.past then
    types.fail(operation_at, "needs a quantity with values by year. For a list of multipliers, use pick")
  elseif operation == "resample" then
    target.past(ranges.expand(step.resample, target.first_year - 1), operation_at)
  elseif operation ~= "missing" and operation ~= "pick" then
    resolved[operation] = resolve_amount(step[operation], operation, ages, target, operation_at)
  end
  return resolved
end

---The years in which a change applies.
---@param step table
---@param target shoal.Target
---@param last_year integer
---@param at shoal.At
---@return integer[]
function change.years(step, target, last_year, at)
  if not step.years then
    return tables.sequence(target.default_year or target.first_year, last_year)
  end
  local years = ranges.expand(step.years, last_year)
  if years[1] > last_year then
    types.fail(types.inside(at, "years"), "starts in %d, but the run ends in %d", years[1], last_year)
  end
  return years
end

local function choices_of(step, target, at)
  if step.resample then
    return target.past(ranges.expand(step.resample, target.first_year - 1), at)
  end
  return step.pick
    and tables.map(step.pick, function(multiplier)
      return at_age.resolve(multiplier, target.ages or { 0 }, types.non_negative, at)
    end)
end

---@param step table as change.resolve returned it, and not `missing`
---@param target shoal.Target
---@param last_year integer
---@param at shoal.At
---@param used table<string, integer> how many of each operation came before it
---@return table
function change.plan(step, target, last_year, at, used)
  local operation, all_ages = operation_of(step, at), target.ages or { 0 }
  local years, choices = change.years(step, target, last_year, at), choices_of(step, target, at)
  local amounts, is_active = {}, tables.set(years)
  for _, age in ipairs(ages_of(step, target, at)) do
    amounts[age] = choices and 1 or type(step[operation]) == "table" and step[operation][age] or step[operation]
  end
  used[operation] = (used[operation] or 0) + 1
  return {
    operation = operation == "resample" and "set" or operation == "pick" and "scale" or operation,
    active = tables.map(tables.sequence(target.first_year, last_year), function(year)
      return is_active[year] and 1 or 0
    end),
    amounts = at_age.flatten({ amounts }, all_ages),
    choices = choices and at_age.flatten(choices, all_ages),
    choice_count = choices and #choices or 0,
    process = ("%s: %s %d"):format(
      operation == "resample" and target.resampled_with or target.process,
      operation,
      used[operation]
    ),
    first_year = years[1] or target.first_year,
    every = step.every or 1,
  }
end

return change
