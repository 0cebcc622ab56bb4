-- A stock's Lowestoft files by what they hold, each checked against the catch at age.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local file = require "shoal.internal.data.read.lowestoft.file"
local period = require "shoal.internal.data.period"
local ranges = require "shoal.internal.base.ranges"
local roles = require "shoal.internal.data.read.lowestoft.roles"
local tables = require "shoal.internal.base.tables"

local Files = {}
Files.__index = Files

local highest = { maturity = 1, natural_mortality = 20, f_before_spawning = 1, m_before_spawning = 1 }

local holds_weights = tables.set { "weight_mid", "weight_start", "landings_weight", "discards_weight" }

local function meaning_of(role)
  return tables.named(roles.list, role).meaning
end

function Files:read(role)
  if not self.paths[role] then
    local message = '%s: found no file for %s (usually named %s). Name it with files = { %s = "..." }'
    errors.raise(message, self.path, meaning_of(role), table.concat(tables.named(roles.list, role).names, " or "), role)
  end
  local read = file.read(self.paths[role], self.options)
  if (read.kind == "fleets") ~= (role == "surveys") then
    errors.raise("%s should hold %s, but is %s tuning file", read.path, meaning_of(role), read.fleets and "a" or "no")
  end
  return read
end

local function value_of(read, year, age)
  local value = read.values[year]
  return type(value) == "table" and value[age] or type(value) == "number" and value or nil
end

-- Where the plus group began earlier, the oldest ages have neither a catch nor any biology.
local function beyond_plus_group(read, numbers, year, age)
  for older = age, numbers.ages[#numbers.ages] do
    if value_of(read, year, older) or (value_of(numbers, year, older) or 0) > 0 then
      return false
    end
  end
  return age > numbers.ages[1]
end

-- Whether a missing value matters. A missing weight is a placeholder unless the fish were caught
-- and, for a stock weight, are mature.
function Files:needs(role, numbers, year, age)
  local kept = self.options.ages and ranges.expand(self.options.ages, age) or numbers.ages
  if age < kept[1] or age > kept[#kept] and not self.options.plus_group then
    return false
  end
  local matters = role ~= "weight_start" or (value_of({ values = self.maturity or {} }, year, age) or 0) > 0
  return not holds_weights[role] or matters and (value_of(numbers, year, age) or 0) > 0
end

-- A quantity at the ages of the catch, in each of its own years that are kept.
function Files:complete(role, numbers)
  local read, by_year = self:read(role), {}
  local ages, years = numbers.ages, numbers.years
  if read.ages[1] > ages[1] or read.ages[#read.ages] < ages[#ages] or read.years[1] > years[1] then
    local message = "%s covers %s and ages %s, but %s covers %s and ages %s"
    local describe = ranges.describe
    errors.raise(
      message,
      read.path,
      describe(read.years),
      describe(read.ages),
      numbers.path,
      describe(years),
      describe(ages)
    )
  elseif read.years[#read.years] < years[#years] then
    context.warn(
      "%s ends in %d, before the catches. Its last values were carried on",
      read.path,
      read.years[#read.years]
    )
  end
  if #read.ages > #ages then
    context.warn("%s: only ages %s were used, as in %s", read.path, ranges.describe(ages), numbers.path)
  end
  local own, borrowed = tables.sequence(read.years[1], math.max(read.years[#read.years], years[#years])), {}
  for _, year in ipairs(period.select(self.options.years, own, read.path)) do
    local listed = math.min(year, read.years[#read.years])
    by_year[year] = {}
    for _, age in ipairs(ages) do
      local value = value_of(read, listed, age)
      if not value and not holds_weights[role] and beyond_plus_group(read, numbers, listed, age) then
        value, borrowed[year] = by_year[year][age - 1], true
      end
      if (not value or value > (highest[role] or math.huge)) and self:needs(role, numbers, year, age) then
        local fault = value and "above " .. highest[role]
          or "missing or negative. If it is unknown, set `years` or `ages`"
        errors.raise("%s: the value for age %d in %d is %s", read.place(listed, age), age, listed, fault)
      end
      by_year[year][age] = value
    end
  end
  if next(borrowed) then
    local warning = "%s: the oldest ages have no value and no catch in %s, and took the value of the age before"
    context.warn(warning, read.path, ranges.describe(tables.keys(borrowed)))
  end
  return by_year
end

function Files:numbers(role)
  local read = self:read(role)
  if read.layout > 2 then
    errors.raise(
      "%s should hold %s by year and age (layout 1), but has layout %d",
      read.path,
      meaning_of(role),
      read.layout
    )
  end
  read.years = period.select(self.options.years, read.years, read.path)
  read.values = period.cut(period.of(self.options.years), read.values)
  return read
end

function Files:total(role, numbers)
  if not self.paths[role] then
    return nil
  end
  local read = self:read(role)
  if read.layout ~= 5 then
    errors.raise("%s should hold %s by year (layout 5), but has layout %d", read.path, meaning_of(role), read.layout)
  elseif read.years[1] > numbers.years[1] or read.years[#read.years] < numbers.years[#numbers.years] then
    local message = "%s covers %s, but %s covers %s. Complete it, or set `years` or files = { %s = false }"
    errors.raise(message, read.path, ranges.describe(read.years), numbers.path, ranges.describe(numbers.years), role)
  end
  return period.cut(period.of(self.options.years), read.values)
end

---@param path string
---@param paths table<string, string> by role
---@param options table
---@return table files
return function(path, paths, options)
  return setmetatable({ path = path, paths = paths, options = options }, Files)
end
