-- A Lowestoft tuning file: 100 plus the number of fleets, then each fleet's name, years, timing, ages and rows.
local lines = require "shoal.internal.data.read.lines"
local rows = require "shoal.internal.data.read.lowestoft.rows"
local tables = require "shoal.internal.base.tables"

local tuning = {}

-- The row holds two codes, then the start and the end of fishing as shares of the year.
local function read_month(source)
  local row = source:take("the fleet's timing")
  if lines.width(row) < 4 then
    source:fail(row, lines.width(row) + 1, 'expected two codes and the start and end of fishing, as in "1 1 0.5 0.75"')
  end
  local start, finish = source:number(row, 3) or -1, source:number(row, 4) or -1
  if start < 0 or finish < start or finish > 1 then
    source:fail(row, 3, "the start and end of fishing must be rising shares of the year, not %s and %s", row[3], row[4])
  end
  return 6 * (start + finish)
end

-- A negative age marks an index of biomass.
local function read_ages(source)
  local row = source:peek()
  if row and row[1]:find("^%-%d+$") then
    source:take("the ages")
    return nil
  end
  return rows.ages(source)
end

local function per_effort(source, cells, ages)
  local effort, by_age = cells[1].value, {}
  for index, age in ipairs(ages) do
    local value = cells[index + 1].value
    if (effort or 0) > 0 then
      by_age[age] = value and value / effort
    elseif (value or 0) > 0 then
      source:warn(cells[1].row, 1, "the row has catches but no effort, and was left out")
    end
  end
  return next(by_age) and by_age or nil
end

local function pass_surplus_rows(source, width, name, last_year)
  local first = source:peek()
  while lines.width(source:peek()) >= width do
    source:take("a row")
  end
  if first ~= source:peek() then
    source:warn(first, nil, "'%s' ends in %d by its header. Its further rows were passed over", name, last_year)
  end
end

local function read_fleet(source)
  local line = source:take("a fleet's name").text:gsub("%s+", " "):gsub(" #%D.*", "") -- "Trawl #2" is a name
  local name = line:match('^[ "]*(.*[^ ",;])')
  local years, month, ages = rows.years(source), read_month(source), read_ages(source)
  local columns, by_year = ages or { "total" }, {}
  for index, cells in ipairs(rows.read(source, years, #columns + 1)) do
    local row = per_effort(source, cells, columns)
    by_year[years[index]] = row and (row.total or row)
  end
  pass_surplus_rows(source, #columns + 1, name, years[#years])
  local fleet = { name = name, month = month, of = ages and "numbers" or "biomass" }
  fleet[ages and "numbers" or "index"] = by_year
  fleet.blank_until = not by_year[years[#years]] and years[#years] or nil
  return fleet
end

local function only_text_remains(source)
  for position = source.position, #source.rows do
    if lines.width(source.rows[position]) > 1 then
      return false
    end
  end
  return true
end

---@param source shoal.Lines after the title
---@return table[] surveys as shoal.stock_data takes them
function tuning.read(source)
  local head, fleets = source:take("the number of fleets"), {}
  local declared = source:integer(head, 1, "100 plus the number of fleets", 0, 9999) - 100
  repeat
    local row, fleet = source:peek(), read_fleet(source)
    if tables.named(fleets, fleet.name) then
      source:fail(row, nil, "an earlier fleet is also named '%s'. Rename one", fleet.name)
    end
    table.insert(fleets, fleet)
  until only_text_remains(source)
  if source:peek() then
    source:warn(source:peek(), nil, "the text after the last fleet was passed over")
  end
  if declared > 0 and declared < 100 and declared ~= #fleets then -- SAM ignores the count, and its files may say 666
    source:warn(head, 1, "the header counts %d fleets, but the file has %d. All were read", declared, #fleets)
  end
  return fleets
end

return tuning
