-- The plain mean of F over some ages (Fbar), as an assessment reports it.
local at_age = require "shoal.internal.data.at_age"
local ranges = require "shoal.internal.base.ranges"
local types = require "shoal.internal.base.types"

local mean_f = {}

---The assessment's `mean_f_ages`, or else the data's. Nil if neither has any.
---@param settings table
---@param data table the fields of the stock data
---@param at? shoal.At
---@return integer[]?
function mean_f.ages(settings, data, at)
  local range = settings.mean_f_ages or data.mean_f_ages
  if not range then
    return nil
  end
  local ages, reason = at_age.select(range, ranges.expand(data.ages))
  return ages or types.fail(at, "is %s", reason)
end

---For plain and traced numbers.
---@param fishing_mortality table<integer, shoal.AtAge>
---@param ages? integer[]
---@return table<integer, number>? by_year nil without ages
function mean_f.series(fishing_mortality, ages)
  if not ages then
    return nil
  end
  local series = {}
  for year, row in pairs(fishing_mortality) do
    local total = row[ages[1]]
    for position = 2, #ages do
      total = total + row[ages[position]]
    end
    series[year] = total / #ages
  end
  return series
end

return mean_f
