-- What the production and catch-at-age assessments share when they integrate out their random effects.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local random_effects = {}

---An estimated sd on the log scale stops here, since the likelihood has no value at zero.
random_effects.lowest_sd = 0.01

---@param what string
---@return shoal.Field
function random_effects.field(what)
  local meaning = 'Integrates out %s by the Laplace approximation. It is implied by an sd that is "estimate".'
  return { "random_effects", types.boolean, meaning = meaning:format(what) }
end

---@param settings { random_effects?: boolean }
---@param estimates_sd? boolean
---@param at shoal.At of the field
---@return boolean
function random_effects.wanted(settings, estimates_sd, at)
  if estimates_sd and settings.random_effects == false then
    types.fail(at, 'cannot be false while an sd is "estimate": a penalised fit would take that sd to zero')
  end
  return estimates_sd or settings.random_effects or false
end

---Text, if an estimated sd is on its lower bound (where it has no error) or within two standard errors of zero.
---@param what string
---@param sd number
---@param se number
---@param lowest number
---@return string?
function random_effects.near_zero(what, sd, se, lowest)
  if sd <= lowest then
    return ("%s cannot be told from zero: it fell to its lower bound, %.3g"):format(what, sd)
  elseif sd < 2 * se then
    return ("%s cannot be told from zero: it is %.3g, with a standard error of %.3g"):format(what, sd, se)
  end
end

---@param name string the assessment's
---@param cautions string[]
function random_effects.warn(name, cautions)
  for _, caution in ipairs(cautions) do
    context.warn("%sin the assessment '%s', %s", errors.prefix(errors.place()), name, caution)
  end
end

---@param fit shoal.Assessment with `cautions` among its details
function random_effects.print_cautions(fit)
  for position, caution in ipairs(values.private(fit).cautions or {}) do
    print((position == 1 and "\n" or "") .. "Caution: " .. caution)
  end
end

return random_effects
