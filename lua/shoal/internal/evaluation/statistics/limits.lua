-- Comparisons with a threshold. A value within rounding error of it counts as equal, so that a TAC held to a
-- 15% cap is not a change of more than 15%.
local columns = require "shoal.native.columns"

local limits = {}

local tolerance = 1e-9

---@param threshold number
---@return number
function limits.just_above(threshold)
  return threshold + math.abs(threshold) * tolerance
end

---@param threshold number
---@return number
function limits.just_below(threshold)
  return threshold - math.abs(threshold) * tolerance
end

---Turns each value into 1 where it is below `below` and above `above`, and into 0 elsewhere.
---@param column shoal.Column
---@param bounds { below?: number, above?: number }
---@return shoal.Column
function limits.test(column, bounds)
  if not bounds.below then
    return column:above(limits.just_above(bounds.above))
  end
  local above = bounds.above and columns.new(#column):set(column):above(limits.just_above(bounds.above))
  column:below(limits.just_below(bounds.below))
  return above and column:multiply(above) or column
end

---Applies a statistic's scale, and then its threshold if it has one.
---@param column shoal.Column
---@param fields { scale: number, below?: number, above?: number }
---@return shoal.Column
function limits.finish(column, fields)
  column:multiply(fields.scale)
  return (fields.below or fields.above) and limits.test(column, fields) or column
end

---A statistic's criterion as text, and whether the estimate meets it. NaN never does.
---@param fields { at_least?: number, at_most?: number }
---@param estimate number
---@return string?, boolean?
function limits.judge(fields, estimate)
  local parts, met = {}, true
  if fields.at_least then
    table.insert(parts, ("at least %.10g"):format(fields.at_least))
    met = estimate >= limits.just_below(fields.at_least)
  end
  if fields.at_most then
    table.insert(parts, ("at most %.10g"):format(fields.at_most))
    met = met and estimate <= limits.just_above(fields.at_most)
  end
  if parts[1] then
    return table.concat(parts, " and "), met
  end
end

return limits
