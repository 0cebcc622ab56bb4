-- A survey index, and its level and slope, for one series.
local exact = require "shoal.internal.base.math"
local kernels = require "shoal.native.kernels"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"

local observation = {}

local function over_years(kind, index, range)
  local years = ranges.expand(range, table.remove(tables.keys(index)))
  local wanted = tables.set(years)
  local values = tables.map(tables.sequence(years[1], years[#years]), function(year)
    return wanted[year] and index[year] or 0 / 0
  end)
  return kernels.indicator { kind = kind, values = values, consecutive = tables.sequence(0, #values - 1) }
end

local function finite(value)
  return math.abs(value) < math.huge and value or nil
end

---@param fields table those of shoal.observation.index
---@return number
function observation.index(fields)
  local seen = fields.power == 1 and fields.abundance or exact.exp(fields.power * exact.log(fields.abundance))
  return seen * fields.q * exact.exp(fields.sigma * (fields.draw - (fields.bias_correct and fields.sigma / 2 or 0)))
end

---@param fields table those of shoal.observation.level
---@return number?
function observation.level(fields)
  local reference = fields.reference and over_years(fields.mean, fields.index, fields.reference) or 1
  return finite(over_years(fields.mean, fields.index, fields.years) / reference)
end

---@param fields table those of shoal.observation.slope
---@return number?
function observation.slope(fields)
  return finite(over_years("slope", fields.index, fields.years))
end

return observation
