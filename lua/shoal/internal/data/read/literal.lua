-- As in a spreadsheet, a leading apostrophe keeps a name from being taken for a formula, a number or a mark.
local labels = require "shoal.internal.data.read.labels"
local numbers = require "shoal.internal.data.read.numbers"
local sheets = require "shoal.internal.data.read.sheet"

local literal = {}

local function needs_mark(text)
  local bare = text:gsub("^'+", "")
  return bare:find("^[=+@\t\r-]")
    or bare ~= "" and sheets.marks_missing(bare)
    or numbers.is_number(bare)
    or labels.calendar_year(bare)
    or labels.names(bare, "year")
end

---@param text? string
---@return string?
function literal.write(text)
  return text and needs_mark(text) and "'" .. text or text
end

---@param cell string
---@return string
function literal.read(cell)
  return cell:find("^'") and needs_mark(cell) and cell:sub(2) or cell
end

return literal
