-- What a procedure's advice needs of a trial: its fixed TACs, an F to advise, and surveys within the year.
local changes = require "shoal.internal.model.changes"
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local model = require "shoal.internal.model"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local advice = {}

local recent_years = 3
local no_changes = { list = {}, ages = 1, first_age = 0, lowest = 0, highest = math.huge }

local function at(procedure, field)
  return types.inside({ owner = tostring(procedure), place = values.private(procedure).place }, field)
end

-- A model in Lua does its whole year in one step, so nothing can be asked of it beforehand.
local function is_built_in(frame)
  return model.family(frame.model).series ~= nil
end

---The mean over those of the last years before the projection that have an F; 0 if none has.
---@param frame shoal.Frame
---@return number
function advice.recent_f(frame)
  local past = frame.past("advised_f")
  local recent = {}
  for year = frame.first_year - recent_years, frame.first_year - 1 do
    recent[#recent + 1] = past[year]
  end
  return recent[1] and exact.sum(recent) / #recent or 0
end

---@param frame shoal.Frame
---@return table
function advice.mean_f_changes(frame)
  return is_built_in(frame) and changes.plan(frame.model, frame.last_year, "mean_f") or no_changes
end

---Warns of a trial's changes to the advised F when no procedure advises one.
---@param frames shoal.Frame[]
---@param procedures shoal.Procedure[]
function advice.warn_of_unused_changes(frames, procedures)
  for _, procedure in ipairs(procedures) do
    if procedure.advises ~= "tac" then
      return
    end
  end
  for _, frame in ipairs(frames) do
    if is_built_in(frame) and values.fields(frame.model).changes.mean_f then
      context.warn("trial '%s': the change to mean_f has no effect, since no procedure advises an F", frame.name)
    end
  end
end

---Up to this, an amount is far more like an F than like one of these TACs.
---@param tacs table<integer, number>
---@return number
function advice.largest_like_f(tacs)
  local largest = 0
  for _, tac in pairs(tacs) do
    largest = math.max(largest, tac)
  end
  return math.min(2, largest / 50)
end

local function warn_of_limits_like_f(procedure, tacs)
  for _, name in ipairs { "min", "max" } do
    local limit = values.private(procedure).bounds[name] or 0
    if limit > 0 and limit <= advice.largest_like_f(tacs) then
      local message = "%s%s: limits.%s = %g looks like an F, but limits apply to the TAC. Bound the F in the rule"
      context.warn(message, errors.prefix(values.private(procedure).place), tostring(procedure), name, limit)
    end
  end
end

local function check_advises(frame, procedure, tacs)
  if not is_built_in(frame) then
    local message = "is '%s', but trial '%s' is a model in Lua, which takes only a catch. Advise a TAC, and let "
      .. "the model's step read it as an F if it should"
    types.fail(at(procedure, "advises"), message, procedure.advises, frame.name)
  elseif procedure.advises == "effort" and advice.recent_f(frame) == 0 then
    local message = "is 'effort', a multiple of the mean F of %d-%d, but the history of trial '%s' has no fishing "
      .. 'mortality then. Give it one, or use advises = "mean_f"'
    types.fail(at(procedure, "advises"), message, frame.first_year - recent_years, frame.first_year - 1, frame.name)
  end
  warn_of_limits_like_f(procedure, tacs)
end

-- A rule that advises an F takes over in the first year without a TAC, and any other after the last with one.
local function first_decision(frame, procedure, tacs)
  local years = tables.keys(tacs)
  for year = frame.first_year, math.min(years[#years], frame.last_year) do
    if not tacs[year] then
      return procedure.advises ~= "tac" and year
        or types.fail(at(procedure, "tac"), "leaves %d without a TAC in trial '%s'", year, frame.name)
    end
  end
  return years[#years] + 1
end

---The fields of the engine's procedure that say what is advised, and when.
---@param frame shoal.Frame
---@param procedure shoal.Procedure
---@param tacs table<integer, number> the model's and the procedure's
---@param imposed table<integer, number>
---@return table
function advice.plan(frame, procedure, tacs, imposed)
  local fields = values.fields(procedure)
  types.check_calendar(fields.tac, frame.first_year, at(procedure, "tac"))
  if fields.advises ~= "tac" then
    check_advises(frame, procedure, tacs)
  end
  return {
    advises = fields.advises,
    banking = fields.banking or { bank = 0, borrow = 0, when = "never" },
    first_year = first_decision(frame, procedure, tacs),
    last_tac = tacs[frame.first_year - 1] or 0 / 0,
    decided = tables.map(tables.sequence(frame.first_year, frame.last_year), function(year)
      return imposed[year] or tacs[year] or 0 / 0
    end),
  }
end

local function precedes_fishing(survey)
  return (survey.month or 0) == 0 and survey.of ~= "spawning_biomass"
end

---By survey, 1 if it is made before the year's advice. Stops if an indicator would need one that comes later.
---@param frame shoal.Frame
---@param procedure shoal.Procedure
---@param indicators table[] as planned
---@return integer[]
function advice.early_surveys(frame, procedure, indicators)
  if procedure.lag == 0 and not is_built_in(frame) then
    local message = "is 0, but trial '%s' is a model in Lua, whose step gives its surveys only after fishing. "
      .. "Use a lag of 1, and let the survey see an output that is next year's stock"
    types.fail(at(procedure, "lag"), message, frame.name)
  end
  return tables.map(values.fields(frame.model).surveys, function(survey, position)
    local is_due = procedure.lag + survey.delay == 0
    for _, indicator in ipairs(is_due and not precedes_fishing(survey) and indicators or {}) do
      if indicator.weights[position] > 0 and indicator.delay == 0 then
        local message = "is 0, but the survey '%s' in trial '%s' is not made at the start of the year, before the "
          .. "fishing that the rule decides. Use a survey with month = 0, or give this one delay = 1"
        types.fail(at(procedure, "lag"), message, survey.name, frame.name)
      end
    end
    return is_due and precedes_fishing(survey) and 1 or 0
  end)
end

return advice
