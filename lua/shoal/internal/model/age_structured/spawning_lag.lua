-- What the lag from spawning to recruitment asks of a model.
local at_age = require "shoal.internal.data.at_age"
local history = require "shoal.internal.model.age_structured.history"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local spawning_lag = {}

local own_parents = "must be 0 at age %d%s: with no lag, recruits cannot be their own parents"

---Checks a model's start year and history.
---@param fields table
---@param ages integer[]
---@param at shoal.At
function spawning_lag.check_start(fields, ages, at)
  local lag = values.fields(fields.recruitment).lag or ages[1]
  local spawners = history.recent_spawners(fields, lag - 1)
  if lag == 0 and at_age.in_year(fields.maturity, fields.start_year)[ages[1]] > 0 then
    types.fail(types.inside(at, "maturity"), own_parents, ages[1], "")
  end
  for year = fields.start_year + 1 - lag, fields.start_year - 1 do
    if not spawners[year] then
      local message = "needs the spawning_biomass or the numbers of %d, which give the recruits of %d"
      types.fail(types.inside(at, "history"), message, year, year + lag)
    end
  end
end

-- The most that a planned quantity can be at the first age, after its changes. Noise keeps a zero at zero.
local function highest_at_first_age(quantity, step, age_count)
  local highest = quantity.values[math.min((step - 1) * age_count, #quantity.values - age_count) + 1]
  for _, change in ipairs(quantity.changes.list) do
    local amount, operation = change.amounts[1], change.operation
    if change.active[step] ~= 0 and amount == amount and operation ~= "noise" then
      for choice = 0, change.choice_count - 1 do
        amount = math.max(choice == 0 and -math.huge or amount, change.choices[choice * age_count + 1])
      end
      highest =
        math.max(0, operation == "set" and amount or operation == "add" and highest + amount or highest * amount)
    end
    if change.active[step] ~= 0 and amount == amount then
      highest = math.min(math.max(highest, change.lowest), change.highest)
    end
  end
  return highest
end

---Stops if recruits without a lag could spawn in any projected year, by the model's values or by a change.
---@param model shoal.Model
---@param planned table the model's plan
---@param years integer[]
function spawning_lag.check_projection(model, planned, years)
  for step = 2, planned.recruitment.lag == 0 and #years or 0 do
    if
      highest_at_first_age(planned.maturity, step, planned.ages) > 0
      and highest_at_first_age(planned.weight_start, step, planned.ages) > 0
    then
      local at = { owner = ("trial '%s'"):format(model.name), place = values.private(model).place }
      local when = (" in %d, after any changes"):format(years[step])
      types.fail(types.inside(at, "maturity"), own_parents, planned.first_age, when)
    end
  end
end

return spawning_lag
