-- Years and ages as the papers write them: 7, "5-9", "10+", "2010, 2012-2014", or a list of single values.
local ranges = {}

---@alias shoal.Range integer|string|integer[]

local widest = 10000

-- A list of { first, last }, where an open end is math.huge; nil when the text is not a range.
local function parse_text(text)
  local spans = {}
  for part in (text:gsub("\u{2013}", "-") .. ","):gmatch("%s*([^,]-)%s*,") do
    local first, last = part:match("^(%d+)%s*[-:]%s*(%d+)$")
    first = math.tointeger(tonumber(first or part:match("^(%d+)%s*%+?$") or ""))
    last = part:sub(-1) == "+" and math.huge or tonumber(last or first or "")
    if not first or last < first or (last ~= math.huge and last - first > widest) then
      return nil
    end
    table.insert(spans, { first, last })
  end
  return spans
end

local function parse(range)
  if type(range) == "string" then
    return parse_text(range)
  end
  local spans = {}
  for index, value in pairs(type(range) == "table" and range or { range }) do
    local whole = type(value) == "number" and math.tointeger(value)
    if not whole or index ~= #spans + 1 then
      return nil
    end
    spans[index] = { whole, whole }
  end
  return spans[1] and spans
end

---@param range any
---@return boolean
function ranges.is_valid(range)
  return parse(range) ~= nil
end

---Whether the range has no end, as in "10+".
---@param range shoal.Range
---@return boolean
function ranges.is_open(range)
  return type(range) == "string" and range:find("+", 1, true) ~= nil
end

local function expand(range, last)
  local seen, list = {}, {}
  for _, span in ipairs(assert(parse(range))) do
    for value = span[1], span[2] == math.huge and math.max(last or span[1], span[1]) or span[2] do
      if not seen[value] then
        seen[value] = true
        list[#list + 1] = value
      end
    end
  end
  table.sort(list)
  return list
end

local expanded = setmetatable({}, { __mode = "v" }) -- by text, since a model's ages are asked for again and again

---The values in rising order, each once. An open range stops at `last`, but always includes its own start.
---@param range shoal.Range
---@param last? integer
---@return integer[]
function ranges.expand(range, last)
  if type(range) ~= "string" or ranges.is_open(range) then
    return expand(range, last)
  end
  local list = expanded[range] or expand(range)
  expanded[range] = list
  return table.move(list, 1, #list, 1, {})
end

---The shortest text for a rising list: "2010, 2012-2014".
---@param list integer[]
---@return string
function ranges.describe(list)
  local parts, first = {}, nil
  for index, value in ipairs(list) do
    first = first or value
    if list[index + 1] ~= value + 1 then
      table.insert(parts, first == value and tostring(value) or first .. "-" .. value)
      first = nil
    end
  end
  return table.concat(parts, ", ")
end

return ranges
