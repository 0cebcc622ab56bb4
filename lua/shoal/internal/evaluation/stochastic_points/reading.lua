-- Reads reference points off the long-run results at each target F. Between targets, everything is linear.
local tables = require "shoal.internal.base.tables"

local reading = {}

---@alias shoal.LongRun table<string, number> mean_f, risk, and the median, lower and upper yield and spawning_biomass

local function between(first, second, share)
  local row = {}
  for key, value in pairs(first) do
    row[key] = value + share * (second[key] - value)
  end
  return row
end

-- Where `key` first passes the level, going from one row by steps of 1 or -1.
local function passing(rows, key, level, from, step)
  for index = from, step > 0 and #rows - 1 or 2, step do
    local here, next_one = rows[index][key] - level, rows[index + step][key] - level
    if here * next_one <= 0 and here ~= next_one then
      return between(rows[index], rows[index + step], here / (here - next_one))
    end
  end
end

---The row at which the risk first reaches a level, or nil and why there is none.
---@param rows shoal.LongRun[]
---@param level number
---@return shoal.LongRun?, string?
function reading.at_risk(rows, level)
  if rows[1].risk > level then
    return nil, ("the risk is %.3f even at an F of 0"):format(rows[1].risk)
  end
  return passing(rows, "risk", level, 1, 1), ("the risk is only %.3f at highest_f"):format(rows[#rows].risk)
end

---Fmsy is the top of the parabola through the best target and its neighbours. Its range gives 95% of that yield.
---@param rows shoal.LongRun[]
---@return { msy?: shoal.LongRun, lower?: shoal.LongRun, upper?: shoal.LongRun }
---@return string reason for any that is absent
function reading.at_msy(rows)
  local yields = tables.pluck(rows, "yield")
  local best = tables.find(yields, math.max(table.unpack(yields)))
  if best == 1 or best == #rows then
    return {}, best == 1 and "the median yield is 0 at every target" or "the median yield still rises at highest_f"
  end
  local before, top, after = table.unpack(yields, best - 1, best + 1)
  local shift = (after - before) / (2 * (2 * top - before - after))
  local msy = between(rows[best], rows[shift < 0 and best - 1 or best + 1], math.abs(shift))
  msy.yield = top + (after - before) * shift / 4
  local level = math.min(0.95 * msy.yield, top)
  return { msy = msy, lower = passing(rows, "yield", level, best, -1), upper = passing(rows, "yield", level, best, 1) },
    "the median yield is still above 95% of the MSY at highest_f"
end

return reading
