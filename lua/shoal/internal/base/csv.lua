-- Writes CSV that R and spreadsheets read alike.
local errors = require "shoal.internal.base.errors"

local csv = {}

local format, concat, math_type, huge = string.format, table.concat, math.type, math.huge

local function text_cell(text)
  text = text:gsub("^[=+@\t\r-]", "'%0") -- a spreadsheet would run it as a formula
  if text:find('[,;"\t\r\n]') or text:find("^[%s#]") or text:find("%s$") then
    return '"' .. text:gsub('"', '""') .. '"'
  end
  return text
end

local function float_cell(number)
  if number ~= number then
    return "NaN"
  elseif number == huge or number == -huge then
    return number > 0 and "Inf" or "-Inf"
  end
  return format("%.10g", number + 0.0) -- adding zero turns -0 into 0
end

-- Names repeat on many rows, so each is quoted once.
local function new_cell_cache()
  return setmetatable({ [true] = "TRUE", [false] = "FALSE" }, {
    __index = function(cache, value)
      if value == nil then
        return ""
      elseif type(value) ~= "string" and math_type(value) ~= "integer" then
        errors.raise("cannot write %s in a CSV cell", errors.show(value))
      end
      cache[value] = type(value) == "string" and text_cell(value) or tostring(value)
      return cache[value]
    end,
  })
end

---Floats have 10 significant digits, integers all of theirs, and nil is an empty cell.
---@param header string[]
---@param rows (string|number|boolean|nil)[][] each with its cells in the header's order
---@return string
function csv.encode(header, rows)
  local width, cell_of, lines, cells = #header, new_cell_cache(), {}, {}
  for index = 0, #rows do
    local row = index == 0 and header or rows[index]
    if #row > width then
      errors.raise("cannot write CSV: row %d has %d cells under %d headings", index, #row, width)
    end
    for column = 1, width do
      local value = row[column]
      cells[column] = math_type(value or 0) == "float" and float_cell(value) or cell_of[value]
    end
    lines[index + 1] = concat(cells, ",")
  end
  lines[#lines + 1] = ""
  return concat(lines, "\n")
end

return csv
