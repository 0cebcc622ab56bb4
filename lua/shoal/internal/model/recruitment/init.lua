-- A recruitment value as the curve that a model uses, with its equilibrium.
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local solvers = require "shoal.native.solvers"
local values = require "shoal.internal.base.values"
local variation = require "shoal.internal.model.recruitment.variation"

local recruitment = {}

---@class shoal.RecruitmentCurve
---@field form "beverton_holt"|"hockey_stick"|"ricker"|"callback"
---@field a? number
---@field b? number
---@field cap number
---@field callback? fun(spawners: number, year: integer): number
---@field equilibrium fun(spawners_per_recruit: number, year: integer): number 0 for a stock that collapses

---Recruits from spawners, before any cap.
---@type table<string, fun(a: number, b: number, spawners: number): number>
recruitment.formulas = {
  beverton_holt = function(a, b, spawners)
    return spawners > 0 and a * spawners / (b + spawners) or 0
  end,
  hockey_stick = function(a, b, spawners)
    return spawners < b and a * (spawners / b) or a
  end,
  ricker = function(a, b, spawners)
    return a * spawners * exact.exp(-b * spawners)
  end,
}

-- The R that solves R = f(R * phi), where phi is the spawners per recruit. Not above 0 when there is none.
local equilibria = {
  beverton_holt = function(a, b, phi)
    return a - b / phi
  end,
  hockey_stick = function(a, b, phi)
    return a * phi >= b and a or 0
  end,
  ricker = function(a, b, phi)
    return exact.log(a * phi) / (b * phi)
  end,
}

-- Steepness is the share of the unfished recruits that a fifth of the unfished spawners give.
local from_steepness = {
  beverton_holt = function(h, recruits, spawners)
    return 4 * h * recruits / (5 * h - 1), spawners * (1 - h) / (5 * h - 1)
  end,
  ricker = function(h, recruits, spawners)
    local log_ratio = 1.25 * exact.log(5 * h)
    return recruits / spawners * exact.exp(log_ratio), log_ratio / spawners
  end,
}

local function checked_call(callback, spawners, year)
  local recruits = callback(spawners, year)
  if type(recruits) ~= "number" or not (recruits >= 0 and recruits < math.huge) then
    local message = "the recruitment function must return a number of at least 0, but gave %s for %s spawners"
    errors.raise_at(errors.place_of(callback), message, errors.show(recruits), errors.show(spawners))
  end
  return recruits
end

-- The largest equilibrium, which is the stable one under depensation: halve from far above, then find the root.
local function callback_equilibrium(callback, phi, year)
  local function loss(spawners) -- in a generation, as a share
    return 1 - checked_call(callback, spawners, year) * phi / spawners
  end
  local spawners = 1e18
  local above, here = -math.huge, loss(spawners)
  if here <= 0 then
    errors.raise_at(errors.place_of(callback), "the recruitment function lets the stock grow without end")
  end
  while spawners > 1e-9 do
    local below = loss(spawners / 2)
    -- Near a collapse, the sizes at which the stock grows may all lie between two steps.
    local best = here < above and here < below and solvers.minimum(loss, spawners / 2, spawners, 2 * spawners)
    if below <= 0 then
      return solvers.root(loss, spawners / 2, spawners) / phi
    elseif best and loss(best) <= 0 then
      return solvers.root(loss, best, 2 * spawners) / phi
    end
    spawners, above, here = spawners / 2, here, below
  end
  return 0
end

local function coefficients(form, fields, phi)
  if fields.steepness then
    local recruits = fields.unfished_recruits or fields.unfished_spawners / phi
    return from_steepness[form](fields.steepness, recruits, fields.unfished_spawners or recruits * phi)
  end
  return fields.alpha or fields.plateau, fields.beta or fields.breakpoint
end

---The mean recruits from this many spawners.
---@param curve shoal.RecruitmentCurve
---@param spawners number
---@param year integer
---@return number
function recruitment.expected(curve, spawners, year)
  local recruits = curve.callback and checked_call(curve.callback, spawners, year)
    or recruitment.formulas[curve.form](curve.a, curve.b, spawners)
  return math.min(recruits, curve.cap)
end

---@param value shoal.Recruitment
---@param unfished_spawners_per_recruit number
---@return shoal.RecruitmentCurve
function recruitment.resolve(value, unfished_spawners_per_recruit)
  local fields, form = values.fields(value), values.private(value).form
  local curve = { form = form == "custom" and "callback" or form, cap = fields.cap or math.huge }
  if form == "custom" then
    curve.callback = fields.recruits
  elseif form == "resampled" then
    curve.form, curve.a, curve.b = "hockey_stick", variation.mean_recruits(fields), fields.breakpoint
  else
    curve.a, curve.b = coefficients(form, fields, unfished_spawners_per_recruit)
  end
  function curve.equilibrium(phi, year)
    if phi <= 0 then
      return 0
    end
    local recruits = curve.callback and callback_equilibrium(curve.callback, phi, year)
      or equilibria[curve.form](curve.a, curve.b, phi)
    return math.max(0, math.min(recruits, curve.cap))
  end
  return curve
end

return recruitment
