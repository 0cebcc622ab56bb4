-- JSON with sorted keys and exact numbers.
local capacity = require "shoal.internal.base.capacity"
local errors = require "shoal.internal.base.errors"
local native = require "shoal.native.json"
local tables = require "shoal.internal.base.tables"

local json = {}

local number_formats = { "%.15g", "%.16g", "%.17g" }

-- cJSON's own printer changes the last bit of some doubles.
local function number_text(number)
  if math.type(number) == "integer" then
    return tostring(number)
  elseif number ~= number or math.abs(number) == math.huge then
    return "null"
  end
  local text
  for _, format in ipairs(number_formats) do
    text = format:format(number)
    if tonumber(text) + 0.0 == number then
      break
    end
  end
  return text:find("[.e]") and text or text .. ".0"
end

-- A file's name may be any bytes, but JSON is UTF-8, and cJSON ends text at a zero byte.
local function valid_text(text)
  local valid, position = utf8.len(text)
  while not valid do
    text = text:sub(1, position - 1) .. "\u{FFFD}" .. text:sub(position + 1)
    valid, position = utf8.len(text, position)
  end
  return (text:gsub("\0", "\u{FFFD}"))
end

local function is_array(keys)
  for index, key in ipairs(keys) do
    if key ~= index then
      return false
    end
  end
  return true
end

local function key_text(key, used, where)
  local text = type(key) == "string" and valid_text(key) or type(key) == "number" and number_text(key)
  if not text or used[text] then
    errors.raise(
      "cannot write %s as JSON: it has the %s key %s",
      where,
      text and "repeated" or "unusable",
      errors.show(key)
    )
  end
  used[text] = true
  return text
end

local function node_of(value, where, open)
  if type(value) == "string" then
    return { kind = "string", text = valid_text(value) }
  elseif type(value) == "number" then
    return { kind = "raw", text = number_text(value) }
  elseif type(value) == "boolean" or value == nil then
    return { kind = "raw", text = value == nil and "null" or tostring(value) }
  elseif type(value) ~= "table" or open[value] then
    errors.raise("cannot write %s as JSON: it %s", where, open[value] and "holds itself" or "is " .. errors.show(value))
  end
  local keys, used = tables.keys(value), {}
  local node = { kind = is_array(keys) and "array" or "object" }
  open[value] = true
  for index, key in ipairs(keys) do
    node[index] = node_of(value[key], where .. "." .. tostring(key), open)
    node[index].key = node.kind == "object" and key_text(key, used, where) or nil
  end
  open[value] = nil
  return node
end

---A table with the keys 1 to n, or with none, is an array. NaN and infinity are null. The text ends with a newline.
---@param value any
---@return string
function json.encode(value)
  return native.print(node_of(value, "value", {})) .. "\n"
end

local function check_depth(text, path)
  local depth = 0
  for bracket in text:gsub("\\.", ""):gsub('"[^"]*"', ""):gmatch("[][{}]") do
    depth = depth + ((bracket == "[" or bracket == "{") and 1 or -1)
    if depth > capacity.json_depth then
      errors.raise("%s is nested more than %d deep, which no file of Shoal's is", path, capacity.json_depth)
    end
  end
end

---Null becomes nil, and a number without a point or an exponent becomes an integer.
---@param text string
---@param path? string for messages
---@return any
function json.decode(text, path)
  check_depth(text, path or "text")
  local value, offset = native.parse(text)
  if offset then
    local before = text:sub(1, offset)
    local line, column = select(2, before:gsub("\n", "")) + 1, before:reverse():find("\n") or offset + 1
    errors.raise("%s, line %d, column %d: this is not valid JSON", path or "text", line, column)
  end
  return value
end

return json
