-- A file of numbers parted by spaces, read line by line as Fortran and ADMB programs do.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local numbers = require "shoal.internal.data.read.numbers"
local tables = require "shoal.internal.base.tables"

local lines = {}

---@class shoal.Line: string[] its words, without any comment
---@field number integer
---@field text string

---@class shoal.Lines
---@field path string
---@field rows shoal.Line[] those that hold a word
---@field position integer of the next row
---@field decimal? string
local Lines = {}
Lines.__index = Lines

local missing_marks = tables.set { "na", "nan", "n/a", "-", "." }

---@param word string
---@return boolean
function lines.is_value(word)
  return numbers.is_number(word) or missing_marks[word:lower()] or false
end

---How many values a row starts with.
---@param row? shoal.Line
---@return integer
function lines.width(row)
  local count = 0
  while row and row[count + 1] and lines.is_value(row[count + 1]) do
    count = count + 1
  end
  return count
end

local function split(content, word_pattern)
  local rows, number = {}, 0
  for line in content:gmatch("([^\n]*)\n?") do
    number = number + 1
    local row = { number = number, text = line }
    for word in line:match("^[^#]*"):gmatch(word_pattern) do
      word = word:gsub("^([%d.,+-]+)[Dd]([+-]%d+)", "%1E%2") -- Fortran's double precision
      row[#row + 1] = word:match("^(.*[^,])") -- "1, 2" is two words
    end
    rows[#rows + 1] = row[1] and row or nil
  end
  return rows
end

-- A decimal comma shows in a number such as 0,5. Without one, 1,234 is left in doubt.
local function evident_decimal(rows)
  for _, row in ipairs(rows) do
    for column = 1, row.text:find(",") and lines.width(row) or 0 do
      if numbers.parse(row[column], ",") and not numbers.parse(row[column], ".") then
        return ","
      end
    end
  end
end

---@param path string for messages
---@param content string
---@param options { decimal?: string, commas_separate?: boolean }
---@return shoal.Lines
function lines.new(path, content, options)
  local rows = split(content, options.commas_separate and '[^%s;,"]+' or '[^%s;"]+')
  local self = { path = path, rows = rows, position = 1, decimal = options.decimal }
  self.shown_decimal = not self.decimal and evident_decimal(rows) or nil
  return setmetatable(self, Lines)
end

---@param row shoal.Line
---@param column? integer
---@return string
function Lines:place(row, column)
  return ("%s, row %d%s"):format(self.path, row.number, column and ", column " .. column or "")
end

---@param row shoal.Line
---@param column integer?
---@param format string
---@param ... any
function Lines:fail(row, column, format, ...)
  errors.raise("%s: %s", self:place(row, column), format:format(...))
end

---@param row shoal.Line
---@param column integer?
---@param format string
---@param ... any
function Lines:warn(row, column, format, ...)
  context.warn("%s: %s", self:place(row, column), format:format(...))
end

---@param ahead? integer
---@return shoal.Line?
function Lines:peek(ahead)
  return self.rows[self.position + (ahead or 0)]
end

---@param subject string what the row should hold
---@return shoal.Line
function Lines:take(subject)
  local row, last = self:peek(), self.rows[#self.rows]
  if not row then
    errors.raise("%s ends at row %d, before %s", self.path, last and last.number or 1, subject)
  end
  self.position = self.position + 1
  return row
end

---A word's number, or nil when it marks a missing value.
---@param row shoal.Line
---@param column integer
---@return number?
function Lines:number(row, column)
  local word, decimal = row[column], self.decimal or self.shown_decimal
  local value = numbers.parse(word, decimal or ".")
  if not lines.is_value(word) then
    self:fail(row, column, '"%s" is not a number', word)
  elseif not self.decimal and numbers.is_number(word) and word:find(decimal and "%." or ",") then
    self:fail(row, column, 'the decimal mark of "%s" is in doubt. Use one mark throughout, or set `decimal`', word)
  elseif not value and numbers.is_number(word) then
    self:fail(row, column, '"%s" is not a number with decimal = "%s"', word, decimal)
  end
  return numbers.quantity(value)
end

---@param row shoal.Line
---@param column integer
---@param subject string
---@param min integer
---@param max integer
---@return integer
function Lines:integer(row, column, subject, min, max)
  local value = row[column] and math.tointeger(numbers.parse(row[column], self.decimal or self.shown_decimal or "."))
  if not value or value < min or value > max then
    local found = row[column] and errors.show(row[column]) or "nothing"
    self:fail(row, column, "expected %s, a whole number from %d to %d, but found %s", subject, min, max, found)
  end
  return value
end

return lines
