-- The model.cfg of SAM's ADMB version: the values alone, in a fixed order, with keys that count from 1.
local lines = require "shoal.internal.data.read.lines"

local positional = {}

local function take_rows(source, name, count)
  local rows = {}
  for index = 1, count do
    rows[index] = source:take("the values of " .. name)
  end
  return { name = name, row = rows[1] or source.rows[source.position - 1], rows = rows }
end

-- Values that may share a row with those of the next option, or run over several.
local function take_values(source, name, count)
  local entry = { name = name, rows = {} }
  while count > 0 do
    local row = source:take("the values of " .. name)
    if #row > count then
      source.position = source.position - 1
      source.rows[source.position] = table.move(row, count + 1, #row, 1, { number = row.number, text = row.text })
      row = table.move(row, 1, count, 1, { number = row.number, text = row.text })
    end
    entry.row, count = entry.row or row, count - #row
    table.insert(entry.rows, row)
  end
  return entry
end

-- The file does not count its fleets. Their F keys end at corFlag. The earliest files have none: there five matrices
-- and keyVarLogN run on to the recruitment code, and another single value follows.
local function count_fleets(source)
  local count = 0
  while #(source:peek(count) or {}) > 1 do
    count = count + 1
  end
  local has_correlation = #(source:peek(count + 1) or {}) > 1 or count % 5 ~= 1
  return math.max(1, has_correlation and count or count // 5), has_correlation
end

-- FLSAM adds a time limit and two equal check numbers.
local function check_end(source)
  local row = source:peek(#(source:peek() or {}) == 1 and 1 or 0)
  if row and not (#row == 2 and row[1] == row[2] and row == source.rows[#source.rows]) then
    source:fail(row, nil, "these values follow fbarRange, the last option that Shoal knows in a file without $names")
  end
end

---@param source shoal.Lines
---@return shoal.SamEntry[]
function positional.split(source)
  local entries = {}
  local function add(take, name, count)
    table.insert(entries, take(source, name, count))
    return entries[#entries]
  end
  if source:peek() and lines.width(source:peek()) == 0 then
    source:fail(source:peek(), nil, "expected $minAge or the first age, as in SAM's model.cfg")
  end
  for _, name in ipairs { "minAge", "maxAge", "maxAgePlusGroup" } do
    add(take_values, name, 1)
  end
  local fleets, has_correlation = count_fleets(source)
  add(take_rows, "keyLogFsta", fleets)
  if has_correlation then
    add(take_values, "corFlag", 1)
  end
  for _, name in ipairs { "keyLogFpar", "keyQpow", "keyVarF", "keyVarLogN", "keyVarObs" } do
    add(take_rows, name, name == "keyVarLogN" and 1 or fleets)
  end
  add(take_values, "stockRecruitmentModelCode", 1)
  local scaled = source:integer(add(take_values, "noScaledYears", 1).row, 1, "noScaledYears", 0, 1000)
  if scaled > 0 then
    add(take_values, "keyScaledYears", scaled)
    add(take_rows, "keyParScaledYA", scaled)
  end
  add(take_values, "fbarRange", 2)
  check_end(source)
  return entries
end

return positional
