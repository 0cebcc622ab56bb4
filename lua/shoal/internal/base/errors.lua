-- Errors that name the cause and the line of the user's script.
local errors = {}

---@class shoal.Place
---@field file? string
---@field line? integer

---The innermost line of the call stack that belongs to a script file.
---@return shoal.Place
function errors.place()
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then
      return {}
    elseif frame.source:sub(1, 1) == "@" and frame.currentline > 0 then
      return { file = frame.source:sub(2), line = frame.currentline }
    end
  end
end

---Where a script defined a function.
---@param callback function
---@return shoal.Place
function errors.place_of(callback)
  local info = debug.getinfo(callback, "S")
  return info.source:sub(1, 1) == "@" and { file = info.source:sub(2), line = info.linedefined } or {}
end

---The line, within a call that spans lines, at which `locate` finds something; or else the call's own.
---@param place shoal.Place of the call
---@param locate fun(call: string): integer? a position in the call's text
---@return shoal.Place
function errors.place_within(place, locate)
  local file <close> = place.file and io.open(place.file)
  if not file then
    return place
  end
  for _ = 2, place.line do
    file:read("l")
  end
  local call = (file:read("a") or ""):match("^[^\n{]*%b{}") or ""
  local position = locate(call)
  if not position then
    return place
  end
  return { file = place.file, line = place.line + select(2, call:sub(1, position):gsub("\n", "")) }
end

---Narrows the place of a call that spans lines to the one line in it that sets `key`, if there is just one.
---@param place shoal.Place
---@param key any
---@return shoal.Place
function errors.narrow(place, key)
  if not (type(key) == "string" and key:match("^[%w_]+$")) then
    return place
  end
  return errors.place_within(place, function(call)
    local pattern = "%f[%w_]" .. key .. "%s*=[^=]"
    local first, last = call:find(pattern)
    return first and not call:find(pattern, last) and first or nil
  end)
end

---"file:line: ", or nothing for an unknown place.
---@param place shoal.Place
---@return string
function errors.prefix(place)
  return place.file and ("%s:%d: "):format(place.file, place.line) or ""
end

local longest, kept = 4000, 300 -- bytes

---Formats a message. One that quotes a huge cell or line keeps only its two ends.
---@param format string
---@param ... any
---@return string
function errors.compose(format, ...)
  local message = format:format(...)
  if #message <= longest then
    return message
  end
  local first, last = message:sub(1, kept), message:sub(-kept)
  return first:gsub("[\xC0-\xFF][\x80-\xBF]*$", "") .. " [...] " .. last:gsub("^[\x80-\xBF]+", "")
end

---@param place shoal.Place
---@param format string
---@param ... any
function errors.raise_at(place, format, ...)
  error(errors.prefix(place) .. errors.compose(format, ...), 0)
end

---Stops with a message at the user's current line.
---@param format string
---@param ... any
function errors.raise(format, ...)
  errors.raise_at(errors.place(), format, ...)
end

---A value as a message shows it.
---@param value any
---@return string
function errors.show(value)
  if type(value) == "string" then
    return '"' .. value .. '"'
  elseif value ~= value then
    return "NaN"
  elseif math.type(value) == "float" then
    return ("%.10g"):format(value)
  elseif type(value) == "number" or type(value) == "boolean" or value == nil then
    return tostring(value)
  end
  local metatable = getmetatable(value)
  local name = type(metatable) == "table" and metatable.__name or type(value)
  return (name:match("^[aeio]") and "an " or "a ") .. name
end

-- Edits between two words, where swapping neighbours counts as one.
local function distance(a, b)
  local before, previous = {}, {}
  for j = 0, #b do
    previous[j] = j
  end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      row[j] = math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a:byte(i) == b:byte(j) and 0 or 1))
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], before[j - 2] + 1)
      end
    end
    before, previous = previous, row
  end
  return previous[#b]
end

---The valid name that `name` is most likely a slip for, if any is near.
---@param name any
---@param valid any[]
---@return string?
function errors.nearest(name, valid)
  local typed = tostring(name):lower()
  local best, best_distance = nil, math.max(1, #typed // 3) + 1
  for _, candidate in ipairs(valid) do
    local known = tostring(candidate):lower()
    local edits = math.abs(#typed - #known) < best_distance and #typed <= 200 and distance(typed, known) or math.huge
    if #typed >= 3 and #known >= 3 and (known:find(typed, 1, true) or typed:find(known, 1, true)) then
      edits = math.min(edits, 1.5)
    end
    if edits < best_distance and edits < #typed then
      best, best_distance = candidate, edits
    end
  end
  return best
end

---Ends a message about an unknown name: "'capcity' (did you mean 'capacity'?)".
---@param name any
---@param valid any[]
---@return string
function errors.unknown(name, valid)
  local nearest = errors.nearest(name, valid)
  if nearest then
    return ("'%s' (did you mean '%s'?)"):format(tostring(name), nearest)
  elseif #valid == 0 then
    return ("'%s' (there are none)"):format(tostring(name))
  end
  return ("'%s' (choose from: %s)"):format(tostring(name), table.concat(valid, ", "))
end

return errors
