-- A procedure's limits on the TAC. Each `:with` adds a layer, so that a new limit never removes an earlier one.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local parameters = require "shoal.internal.base.parameters"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local tac_limits = {}

tac_limits.type = types.record {
  { "up", types.non_negative, meaning = "The largest rise, as a share of last year's TAC: 0.2 is 20%." },
  { "down", types.proportion, meaning = "The largest cut, as a share of last year's TAC." },
  { "min", types.non_negative, meaning = "The lowest TAC, held ones too. It wins over `up`." },
  { "max", types.non_negative, meaning = "The highest TAC, held ones too. It wins over `down`." },
  {
    "reopen",
    types.positive,
    meaning = "A rise to this TAC is allowed whatever `up` says. After a TAC of zero, the rule sees it as now.tac.",
  },
}

---What stands for each limit that is not given.
tac_limits.none = { up = math.huge, down = math.huge, min = 0, max = math.huge, reopen = 0 }

-- The table that a function gives from the parameters alone, or nil if it needs `now`.
local function table_from(callback, known)
  local function strict_copy()
    return parameters.make_strict(values.copy(known))
  end
  local takes_now = debug.getinfo(callback, "u").nparams > 1 or debug.getlocal(callback, 1) == "now"
  local succeeded, result = pcall(callback, not takes_now and strict_copy() or nil, strict_copy())
  if not succeeded and debug.getlocal(callback, 1) == "p" then
    error(result, 0)
  end
  return succeeded and type(result) == "table" and values.fields(result) or nil
end

local function check(bounds, name, at)
  if (bounds.min or 0) > (bounds.max or math.huge) then
    types.fail(types.inside(at, "min"), "is above limits.max")
  elseif (bounds.up or 0) >= 5 then
    local warning = "%sprocedure '%s': limits.up = %g allows a rise of %g%%. For %g%%, write %g"
    local up = bounds.up
    context.warn(warning, errors.prefix(errors.place()), name, up, 100 * up, up, up / 100)
  end
  return bounds
end

---@param layers (table|function)[] the oldest first; in a table, `false` removes a limit
---@param fields table the procedure's
---@param at shoal.At
---@return table bounds the tables, merged
---@return function[] callbacks the functions of `now`
function tac_limits.resolve(layers, fields, at)
  local bounds, callbacks = {}, {}
  for _, layer in ipairs(layers) do
    local given = type(layer) == "table" and layer or table_from(layer, fields.parameters)
    callbacks[#callbacks + 1] = not given and layer or nil
    for name, limit in pairs(given or {}) do
      bounds[name] = limit or nil
    end
  end
  return check(tac_limits.type.check(bounds, at), fields.name, at), callbacks
end

---The limits as the record of a run shows them.
---@param bounds table
---@param callbacks function[]
---@return table|function
function tac_limits.describe(bounds, callbacks)
  if #callbacks == 1 and not next(bounds) then
    return callbacks[1]
  end
  return tables.merge(bounds, { functions = callbacks[1] and callbacks })
end

return tac_limits
