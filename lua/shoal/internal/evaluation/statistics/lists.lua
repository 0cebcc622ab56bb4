-- Statistics of a plain list of numbers, by the kernels that summarise replicates.
local columns = require "shoal.native.columns"
local summary = require "shoal.internal.evaluation.statistics.summary"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local lists = {}

local function pool_of(values)
  return { columns.from_list(values), weights = { 1 } }
end

---@param fields table as shoal.stats.distribution declares them
---@return { estimate: number, lower: number, upper: number, se: number? }
function lists.distribution(fields)
  return summary.distribution(pool_of(fields.values), fields.estimate, fields)
end

---@param fields table as shoal.stats.probability declares them
---@param at shoal.At
---@return { estimate: number, se: number }
function lists.probability(fields, at)
  if not (fields.below or fields.above) then
    types.fail(at, "needs below or above")
  end
  return summary.probability(pool_of(tables.map(fields.values, function(value)
    return value < (fields.below or math.huge) and value > (fields.above or -math.huge) and 1 or 0
  end)))
end

---@param fields table as shoal.stats.aav declares them
---@param at shoal.At
---@return number
function lists.aav(fields, at)
  local count = #fields.values - 1
  if count == 0 then
    types.fail(types.inside(at, "values"), "needs at least two years")
  end
  local earlier = columns.from_list(table.move(fields.values, 1, count, 1, {}))
  return (
    columns.from_list(table.move(fields.values, 2, count + 1, 1, {})):change_from(earlier, fields.from_zero):moments()
  )
end

return lists
