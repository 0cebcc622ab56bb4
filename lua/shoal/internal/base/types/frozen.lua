-- Checked tables that nothing will change again. A variant of a value then need not check or copy them afresh,
-- which is what makes a thousand members of an ensemble cheap.
local values = require "shoal.internal.base.values"

local frozen = {}

---The type that each has passed.
---@type table<table, shoal.Type>
frozen.types = setmetatable({}, { __mode = "k" })

---Stands for the type of a table that Shoal has just computed, complete and in its resolved form. It passes any check.
frozen.computed = { is_numbers = true }

local met = {} -- the type that each such table keeps afterwards

---Calls `make`, during which these tables count as computed.
---@generic T
---@param computed table<table, true>
---@param make fun(): T
---@return T
function frozen.trusting(computed, make)
  local _ <close> = setmetatable({}, {
    __close = function()
      for value in next, computed do
        frozen.types[value] = met[value]
      end
      met = {}
    end,
  })
  for value in next, computed do
    frozen.types[value] = frozen.computed
  end
  return make()
end

---Freezes a checked value and its parts.
---@param value any
---@param value_type shoal.Type
function frozen.add(value, value_type)
  local known = frozen.types[value]
  if type(value) ~= "table" or known and known ~= frozen.computed or getmetatable(value) then
    return
  elseif value_type.pick then
    return frozen.add(value, value_type.pick(value) or {})
  elseif known then
    met[value] = value_type
    return
  end
  frozen.types[value] = value_type
  for _, field in ipairs(value_type.fields or {}) do
    local part = value[field.kept_as or field[1]]
    if type(part) == "table" then
      frozen.add(part, field[2])
    end
  end
  if value_type.parts and not value_type.is_numbers then
    for _, part in next, value do
      frozen.add(part, value_type.parts[1])
    end
  end
end

local shares_numbers = {
  __index = function(_, data)
    return frozen.types[data] and frozen.types[data].is_numbers and data or nil
  end,
}

---A copy whose records and lists may be changed. Its tables of numbers are shared, and may only be replaced.
---@param value table
---@return table
function frozen.copy(value)
  return values.copy(value, setmetatable({}, shares_numbers))
end

return frozen
