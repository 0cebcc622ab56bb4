-- Gives the catches at age their estimated multipliers.
local groups = require "shoal.internal.assessment.state_space.groups"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local function multiply(layout, row, entry, position, at)
  local ages, is_used = tables.set(entry.ages and ranges.expand(entry.ages, row.ages[#row.ages]) or row.ages), false
  local years = entry.each_year and { row.year } or ranges.expand(entry.years, layout.last_catch)
  local id = ("%s %d"):format(entry.key or "entry " .. position, entry.each_year and row.year or 0)
  for _, cell in ipairs(row.cells) do
    if ages[cell.age] and cell.multiplier then
      types.fail(at, "covers age %d in %d, which has a multiplier already", cell.age, row.year)
    elseif ages[cell.age] and not cell.missing then
      is_used = true
      cell.multiplier = groups.share(layout.pools.log_catch_multiplier, id, ranges.describe(years), cell.age)
    end
  end
  return is_used
end

local function add_multipliers(layout, fleet)
  for position, entry in ipairs(fleet.settings.multipliers or {}) do
    local at, is_used = types.inside(fleet.at, "multipliers", position), false
    local years = tables.set(ranges.expand(entry.years, layout.last_catch))
    for _, row in ipairs(fleet.rows) do
      is_used = years[row.year] and multiply(layout, row, entry, position, at) or is_used
    end
    if not is_used and not entry.key then
      types.fail(at, "covers no catch: there are catches at age in %s", ranges.describe(tables.keys(fleet.values)))
    end
  end
end

-- Only the catches give the stock its scale.
local function check_scale(fleet)
  for _, row in ipairs(fleet.rows) do
    for _, cell in ipairs(row.cells) do
      if not (cell.multiplier or cell.missing) then
        return
      end
    end
  end
  types.fail(types.inside(fleet.at, "multipliers"), "cover every catch, so nothing determines the size of the stock")
end

---@param layout shoal.StateSpaceLayout
---@param fleet shoal.ObservedFleet the catch
return function(layout, fleet)
  add_multipliers(layout, fleet)
  check_scale(fleet)
end
