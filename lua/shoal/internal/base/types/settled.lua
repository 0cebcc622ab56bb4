-- Checked tables that nothing will change again. A variant of a value then need not check or copy them afresh,
-- which is what makes a thousand members of an ensemble cheap.
local values = require "shoal.internal.base.values"

local settled = {}

---The type that each has passed.
---@type table<table, shoal.Type>
settled.types = setmetatable({}, { __mode = "k" })

---Settles a checked value and its parts.
---@param value any
---@param value_type shoal.Type
function settled.add(value, value_type)
  if type(value) ~= "table" or settled.types[value] or getmetatable(value) then
    return
  elseif value_type.pick then
    return settled.add(value, value_type.pick(value) or {})
  end
  settled.types[value] = value_type
  for _, field in ipairs(value_type.fields or {}) do
    settled.add(value[field.kept_as or field[1]], field[2])
  end
  if value_type.parts and not value_type.is_numbers then
    for _, part in next, value do
      settled.add(part, value_type.parts[1])
    end
  end
end

local shares_numbers = {
  __index = function(_, data)
    return settled.types[data] and settled.types[data].is_numbers and data or nil
  end,
}

---A copy whose records and lists may be changed. Its tables of numbers are shared, and may only be replaced.
---@param value table
---@return table
function settled.copy(value)
  return values.copy(value, setmetatable({}, shares_numbers))
end

return settled
