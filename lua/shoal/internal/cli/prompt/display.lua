-- Prints a value for a person at the prompt.
local literal = require "shoal.internal.base.literal"
local system = require "shoal.native.system"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local most_rows = 100

local function is_plain_table(value)
  return type(value) == "table" and not values.kind_of(value)
end

local function label(key)
  return type(key) == "string" and key or literal(key, 20)
end

local function length(text)
  return utf8.len(text) or #text
end

-- Rows of cells as lines. Numbers line up on the right.
local function align(rows, is_grid)
  local widths = {}
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row) do
      widths[column] = math.max(widths[column] or 0, length(cell))
    end
  end
  return tables.map(rows, function(row)
    local cells = tables.map(row, function(cell, column)
      local padding = (" "):rep(widths[column] - length(cell))
      return is_grid and column > 1 and padding .. cell or cell .. padding
    end)
    return (table.concat(cells, "  "):gsub(" +$", ""))
  end)
end

-- The keys of a table's inner tables, if all are flat and they have keys in common.
local function inner_keys(data, keys)
  local all, cells = {}, 0
  for _, key in ipairs(keys) do
    if not is_plain_table(data[key]) then
      return nil
    end
    for inner, cell in pairs(data[key]) do
      if type(cell) == "table" then
        return nil
      end
      all[inner], cells = true, cells + 1
    end
  end
  all = tables.keys(all)
  return #all > 0 and 2 * cells > #all * #keys and all or nil
end

-- A table of tables as a grid. Series by name have their years down the page.
local function grid(data, keys)
  local across, down = inner_keys(data, keys), keys
  if not across then
    return nil
  end
  local is_turned = type(keys[1]) == "string" and type(across[1]) == "number"
  if is_turned then
    across, down = down, across
  end
  local rows = { tables.join({ "" }, tables.map(across, label)) }
  for _, key in ipairs(down) do
    local cells = tables.map(across, function(column)
      local cell = data[is_turned and column or key][is_turned and key or column]
      return cell == nil and "" or math.type(cell) == "float" and ("%.6g"):format(cell) or literal(cell)
    end)
    table.insert(rows, tables.join({ label(key) }, cells))
  end
  return align(rows, true)
end

local function entry_lines(data, keys, width)
  local widest = 0
  for _, key in ipairs(keys) do
    widest = math.max(widest, #label(key))
  end
  return align(tables.map(keys, function(key)
    return { label(key), literal(data[key], width - widest - 2) }
  end))
end

local function table_lines(data, width)
  local keys = tables.keys(data)
  local is_by_year = math.type(keys[1]) == "integer" and keys[1] ~= 1
  local lines = grid(data, keys)
  if lines and length(lines[1]) <= width then
    return lines
  end
  local whole = literal(data, width)
  if not is_by_year and #whole <= width and not whole:find("... }", 1, true) then
    return { whole }
  end
  return entry_lines(data, keys, width)
end

local function summary_lines(value, kind, width)
  local fields = values.fields(value)
  local lines = tables.map(entry_lines(fields, tables.keys(fields), width - 2), function(line)
    return "  " .. line
  end)
  local methods = next(kind.methods) and { "methods :" .. table.concat(tables.keys(kind.methods), " :") } or {}
  return tables.join({ tostring(value) }, lines, methods)
end

local function print_lines(lines)
  print(table.concat(lines, "\n", 1, math.min(#lines, most_rows)))
  if #lines > most_rows then
    print(("... and %d more rows"):format(#lines - most_rows))
  end
end

---@param value any
return function(value)
  local width, kind = system.terminal_width(io.stdout) or 80, values.kind_of(value)
  local metatable = getmetatable(value)
  if kind and kind.methods.print then
    value:print()
  elseif kind then
    print_lines(summary_lines(value, kind, width))
  elseif type(metatable) == "table" and metatable.__tostring then
    print(value)
  elseif type(value) == "table" then
    print_lines(table_lines(value, width))
  else
    print(literal(value))
  end
end
