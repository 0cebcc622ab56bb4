-- Turns points of the unit cube into variants of a procedure, and scores them for shoal.optimise.
local goals = require "shoal.internal.evaluation.search.goal"
local limits = require "shoal.internal.evaluation.statistics.limits"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local candidates = {}

-- Each whole number has an equal share of the unit interval.
local function value_at(goal, name, x)
  local low, high = table.unpack(goal.parameters[name])
  if tables.find(goal.whole, name) then
    return math.floor(math.min(high, low + x * (high - low + 1)))
  end
  return low + x * (high - low)
end

---@param goal table
---@param point number[]
---@return table<string, number>
function candidates.parameters_at(goal, point)
  local parameters = {}
  for dimension, name in ipairs(tables.keys(goal.parameters)) do
    parameters[name] = value_at(goal, name, point[dimension])
  end
  return parameters
end

---The point of the procedure's own values, or the nearest within the bounds. One not yet set starts midway.
---@param goal table
---@return number[]
function candidates.start(goal)
  return tables.map(tables.keys(goal.parameters), function(name)
    local low, high = table.unpack(goal.parameters[name])
    local padding = tables.find(goal.whole, name) and 0.5 or 0
    local own = goal.procedure.parameters[name] or (low + high) / 2
    local x = (own - low + padding) / (high - low + 2 * padding)
    return math.max(0, math.min(1, x))
  end)
end

-- How far the estimate, moved by `margin` standard errors, is past its criterion, as a share of the limit.
local function violation(statistic, row, margin)
  local fields = values.fields(statistic)
  local has_error = row.se and row.se < math.huge -- infinite replicates leave it NaN, which would hide any excess
  local allowance = margin > 0 and has_error and margin * row.se or 0
  local function share(excess, limit)
    return excess > 0 and excess / (limit == 0 and 1 or math.abs(limit)) or 0
  end
  local low, high = fields.at_least, fields.at_most
  return (low and share(limits.just_below(low) - row.estimate + allowance, low) or 0)
    + (high and share(row.estimate + allowance - limits.just_above(high), high) or 0)
end

local function judge(design, goal, candidate, at)
  candidate.violation, candidate.missed = 0, {}
  for index, row in ipairs(candidate.rows) do
    if row.estimate ~= row.estimate then
      types.fail(at, "include %s, where statistic '%s' is NaN", goals.show(candidate.parameters), row.statistic)
    end
    local excess = violation(design.statistics[index], row, goal.margin)
    candidate.violation = candidate.violation + excess
    candidate.missed[#candidate.missed + 1] = excess > 0 and row or nil
  end
  candidate.cost = candidate.rows[1].estimate * (goal.maximise and -1 or 1)
  if candidate.cost == -math.huge then
    local message = "include %s, where statistic '%s' divides by zero and so would beat every other candidate"
    types.fail(at, message, goals.show(candidate.parameters), candidate.rows[1].statistic)
  end
  return candidate
end

---Simulates the points together. Each is a shoal.Candidate with its `parameters`, its `rows` and those it `missed`.
---@param design shoal.Design whose first statistic is the objective
---@param goal table
---@param points number[][]
---@param label string
---@param at shoal.At the goal's parameters
---@return shoal.Candidate[]
function candidates.score(design, goal, points, label, at)
  local settings = tables.map(points, function(point)
    return candidates.parameters_at(goal, point)
  end)
  local procedures = tables.map(settings, function(parameters)
    local name = ("%s (%s)"):format(goal.procedure.name, goals.show(parameters))
    return goal.procedure:with { name = name, parameters = parameters }
  end)
  return tables.map(goals.estimates(design, procedures, label), function(rows, index)
    return judge(design, goal, { x = points[index], parameters = settings[index], rows = rows }, at)
  end)
end

return candidates
