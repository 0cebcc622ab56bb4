-- Tables for the terminal. One that is too wide is cut into panels, each repeating the columns that name the rows.
local system = require "shoal.native.system"
local tables = require "shoal.internal.base.tables"

local text_table = {}

local gap = "  "
local file_width = 120

---@class shoal.TextColumn
---@field heading string may have several lines
---@field align? "left"|"right" by default left for the key columns and right for the others

---@class shoal.TextTable
---@field columns (shoal.TextColumn|string)[]
---@field rows (string|number|nil)[][] an empty row is a blank line
---@field keys? integer how many leading columns name the rows; 1 by default
---@field width? integer by default that of standard output

local function length(text)
  return utf8.len(text) or #text
end

---@param text string
---@param width integer
---@param align "left"|"right"
---@return string
function text_table.pad(text, width, align)
  local spaces = (" "):rep(width - length(text))
  return align == "left" and text .. spaces or spaces .. text
end

---The columns that standard output has room for.
---@return integer
function text_table.width()
  return system.terminal_width(io.stdout) or file_width
end

---Breaks a paragraph at spaces.
---@param text string
---@param width integer
---@return string
function text_table.wrap(text, width)
  local lines = {}
  for word in text:gmatch("%S+") do
    if lines[1] and length(lines[#lines]) + 1 + length(word) <= width then
      lines[#lines] = lines[#lines] .. " " .. word
    else
      lines[#lines + 1] = word
    end
  end
  return table.concat(lines, "\n")
end

---One format for a column of numbers: fixed decimals that give the largest `digits` significant digits.
---@param numbers number[]
---@param digits integer
---@return fun(number: number): string
function text_table.number_format(numbers, digits)
  local largest = 0
  for _, number in ipairs(numbers) do
    largest = math.abs(number) < math.huge and math.max(largest, math.abs(number)) or largest
  end
  local exponent = tonumber(("%e"):format(largest):match("e(.*)"))
  local format = (exponent < -5 or exponent > 11) and ("%%.%de"):format(digits - 1)
    or ("%%.%df"):format(math.max(0, digits - 1 - exponent))
  return function(number)
    if number ~= number then
      return "NaN"
    elseif math.abs(number) == math.huge then
      return number > 0 and "Inf" or "-Inf"
    end
    return (format:format(number):gsub("^%-([0.]*)$", "%1"))
  end
end

local function measure(column, index, layout)
  column = type(column) == "string" and { heading = column } or column
  local measured = { heading = {}, cells = {}, width = 0 }
  measured.align = column.align or (index <= (layout.keys or 1) and "left" or "right")
  for line in (column.heading .. "\n"):gmatch("(.-)\n") do
    table.insert(measured.heading, line)
  end
  for position, row in ipairs(layout.rows) do
    measured.cells[position] = tostring(row[index] or "")
  end
  for _, text in ipairs(tables.join(measured.heading, measured.cells)) do
    measured.width = math.max(measured.width, length(text))
  end
  return measured
end

local function line_of(columns, text_of)
  local cells = tables.map(columns, function(column)
    return text_table.pad(text_of(column) or "", column.width, column.align)
  end)
  return (table.concat(cells, gap):gsub(" +$", ""))
end

local function rule_of(columns)
  return line_of(columns, function(column)
    return ("-"):rep(column.width)
  end)
end

local function panel_text(columns)
  local lines = {}
  local function add(part)
    for position = 1, math.huge do
      local any
      local line = line_of(columns, function(column)
        any = any or column[part][position]
        return column[part][position]
      end)
      if not any then
        return
      end
      table.insert(lines, line)
    end
  end
  add("heading")
  table.insert(lines, rule_of(columns))
  add("cells")
  return table.concat(lines, "\n") .. "\n"
end

---The table as text, ending with a newline.
---@param layout shoal.TextTable
---@return string
function text_table.render(layout)
  local keys, width = layout.keys or 1, layout.width or text_table.width()
  local panels = { {} }
  for index, column in ipairs(layout.columns) do
    local panel, measured = panels[#panels], measure(column, index, layout)
    if #panel > keys and #rule_of(panel) + #gap + measured.width > width then
      panel = table.move(panel, 1, keys, 1, {})
      table.insert(panels, panel)
    end
    table.insert(panel, measured)
  end
  return table.concat(tables.map(panels, panel_text), "\n")
end

return text_table
