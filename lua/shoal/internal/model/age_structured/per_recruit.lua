-- The mean biology and fleets of some years, as src/bind/modules/per_recruit.c reads them.
local at_age = require "shoal.internal.data.at_age"
local fleets = require "shoal.internal.model.age_structured.fleets"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local function plan_fleet(fleet, mean, all_effort)
  local role = fleets.control(fleet)
  local planned = { name = fleet.name, role = role, amount = fleet[role], deadly = {}, landed = {}, discarded = {} }
  planned.amount = fleet.effort and fleet.effort / all_effort or planned.amount
  local retention, dying = mean(fleet, "retention"), mean(fleet, "discard_mortality")
  local weight, discard_weight = mean(fleet, "weight"), mean(fleet, "discard_weight")
  for position, selected in ipairs(mean(fleet, "selectivity")) do
    local kept, lost = retention[position], dying[position] * (1 - retention[position])
    planned.deadly[position] = selected * (kept + lost)
    planned.landed[position] = kept > 0 and kept / (kept + lost) * weight[position] or 0
    planned.discarded[position] = lost > 0 and lost / (kept + lost) * discard_weight[position] or 0
  end
  return planned
end

---@param fields table of a model
---@param range? shoal.Range by default, the start year
---@param at shoal.At
---@return table plan its lists are by position, from the first age
return function(fields, range, at)
  local ages, years = ranges.expand(fields.ages), ranges.expand(range or fields.start_year, fields.start_year - 1)
  local function mean(holder, name)
    return at_age.flatten({ at_age.mean(at_age.rows(holder[name], years, types.inside(at, name))) }, ages)
  end
  local plan = { ages = #ages, plus_group = fields.plus_group, pope = fields.fishing == "pope" }
  plan.counts_discards = fields.tac_counts ~= "landings"
  for _, name in ipairs { "natural_mortality", "weight_start", "weight_mid", "maturity" } do
    plan[name] = mean(fields, name)
  end
  if fields.before_spawning then
    plan.fishing_before = mean(fields.before_spawning, "fishing")
    plan.natural_before = mean(fields.before_spawning, "natural")
  end
  local list, all_effort = fleets.of(fields), 0
  for _, fleet in ipairs(list) do
    all_effort = all_effort + (fleet.effort or 0)
  end
  plan.fleets = tables.map(list, function(fleet)
    return plan_fleet(fleet, mean, all_effort)
  end)
  return plan
end
