-- The parts that Lowestoft data files and tuning files share: spans of years and ages, and a row for each year.
local at_age = require "shoal.internal.data.at_age"
local lines = require "shoal.internal.data.read.lines"
local tables = require "shoal.internal.base.tables"

local rows = {}

local most_years = 1000

---@param source shoal.Lines
---@return integer[]
function rows.years(source)
  local row = source:take("the first and last year")
  local first = source:integer(row, 1, "the first year", at_age.oldest + 1, 9999)
  return tables.sequence(first, source:integer(row, 2, "the last year", first, math.min(first + most_years, 9999)))
end

---@param source shoal.Lines
---@return integer[]
function rows.ages(source)
  local row = source:take("the first and last age")
  local first = source:integer(row, 1, "the first age", 0, at_age.oldest)
  return tables.sequence(first, source:integer(row, 2, "the last age", first, at_age.oldest))
end

-- Long rows may be wrapped. The first shows over how many lines, so that a short row never borrows from the next.
local function lines_per_row(source, width)
  local count, found = 0, 0
  while found < width and lines.width(source:peek(count)) > 0 do
    found, count = found + lines.width(source:peek(count)), count + 1
  end
  return found == width and count or 1
end

local function cells_of(source, line_count, width, subject)
  local cells, row = {}, nil
  for _ = 1, line_count do
    row = source:take(subject)
    for column = 1, lines.width(row) do
      cells[#cells + 1] = { row = row, column = column }
    end
  end
  local after = lines.width(row) + 1
  if #cells < width and row[after] then
    source:fail(row, after, '"%s" is not a number, but %s needs %d', row[after], subject, width)
  elseif #cells < width then
    source:fail(row, after, "%s has %d values, but the header asks for %d", subject, #cells, width)
  end
  return cells
end

-- A header may ask for fewer ages than the rows hold. One long row among others is more likely a slip.
local function check_surplus(source, found, labels, width)
  local function length(index) -- a year at the end of its row is a comment
    local last = found[index][#found[index]]
    return #found[index] - (#found[index] > width and last.row[last.column] == tostring(labels[index]) and 1 or 0)
  end
  local first, starts_with_year = found[1][1].row, true
  for index, cells in ipairs(found) do
    starts_with_year = starts_with_year and cells[1].row[1] == tostring(labels[index])
    if length(index) ~= length(1) then
      local long = length(index) > length(1) and index or 1
      local cell = found[long][width + 1]
      local message = "the row has %d values, but the header asks for %d and other rows differ. Put # before a comment"
      source:fail(cell.row, cell.column, message, length(long), width)
    end
  end
  if starts_with_year and length(1) > width then
    source:fail(first, 1, "the rows start with their years. Remove that column")
  elseif length(1) > width then
    source:warn(
      first,
      width + 1,
      "the header asks for %d of the %d columns. The rest were passed over",
      width,
      length(1)
    )
  end
end

---Reads a row for each label. Each cell has its `row`, `column` and `value`, which is nil when missing.
---@param source shoal.Lines
---@param labels (integer|string)[] the years
---@param width integer
---@return { row: shoal.Line, column: integer, value: number? }[][]
function rows.read(source, labels, width)
  local line_count = lines_per_row(source, width)
  local found = tables.map(labels, function(label)
    return cells_of(source, line_count, width, "the row for " .. label)
  end)
  check_surplus(source, found, labels, width)
  for _, cells in ipairs(found) do
    for index = 1, width do
      local value = source:number(cells[index].row, cells[index].column)
      cells[index].value = value and value >= 0 and value or nil
    end
  end
  return found
end

return rows
