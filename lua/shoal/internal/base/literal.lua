-- A value on one line, much as a script would write it.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local deepest = 4

local function key_text(key)
  return type(key) == "string" and key:match("^[%a_][%w_]*$") or "[" .. errors.show(key) .. "]"
end

---@param value any
---@param room? number about how many characters to stop at
---@return string
local function literal(value, room, depth)
  room, depth = room or math.huge, depth or 1
  if values.kind_of(value) then
    return "<" .. tostring(value) .. ">"
  elseif type(value) == "string" then
    return (("%q"):format(value):gsub("\\\n", "\\n"))
  elseif type(value) ~= "table" then
    return errors.show(value):match("^an? (.*)") and "<" .. type(value) .. ">" or errors.show(value)
  end
  local items = {}
  for index, key in ipairs(tables.keys(value)) do
    local label = key == index and "" or key_text(key) .. " = "
    local item = depth <= deepest and label .. literal(value[key], room - #label - 9, depth + 1)
    room = room - #(item or "") - 2
    if not item or room < 7 and index > 1 then
      table.insert(items, "...")
      break
    end
    items[index] = item
  end
  return #items == 0 and "{}" or "{ " .. table.concat(items, ", ") .. " }"
end

return literal
