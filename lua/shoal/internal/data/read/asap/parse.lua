-- The blocks of an ASAP3 input file, in the order in which ASAP reads them. Comments carry only the names.
local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local lines = require "shoal.internal.data.read.lines"
local period = require "shoal.internal.data.period"
local tables = require "shoal.internal.base.tables"

local test_value = "-23456"

-- Values that may span lines but must end with one, so that a slip shows near its place.
local function cells(source, count, subject)
  local found = {}
  while #found < count do
    local row = source:take(subject)
    if #found + #row > count then
      local message =
        "%s needs %d value(s), which do not end with a line. Check this row, those above and the header's counts"
      source:fail(found[1] and found[1].row or row, nil, message, subject, count)
    end
    for column = 1, #row do
      found[#found + 1] = { row = row, column = column }
    end
  end
  return found
end

local function vector(source, count, subject, bounds, missing)
  return tables.map(cells(source, count, subject), function(cell)
    local value = source:number(cell.row, cell.column) or missing
    if not value then
      source:fail(cell.row, cell.column, "%s needs a number here", subject)
    elseif bounds and (value < bounds[1] or value > bounds[2]) then
      local range = bounds[2] == math.huge and "not be negative" or ("be from %g to %g"):format(bounds[1], bounds[2])
      source:fail(cell.row, cell.column, "%s must %s, but is %s", subject, range, cell.row[cell.column])
    end
    return value
  end)
end

local function integers(source, count, subject, min, max)
  return tables.map(cells(source, count, subject), function(cell)
    return source:integer(cell.row, cell.column, subject, min, max)
  end)
end

local function integer(source, subject, min, max)
  return integers(source, 1, subject, min, max)[1]
end

-- By year, for the years that are kept. Without bounds, NA reads as -1 and each row keeps its `line`.
local function matrix(source, years, width, subject, bounds)
  local by_year = {}
  for _, year in ipairs(years) do
    local line, label = source:peek(), ("%s in %d"):format(subject, year)
    if period.holds(source.span, year) then
      by_year[year] = vector(source, width, label, bounds, not bounds and -1 or nil)
      by_year[year].line = not bounds and line or nil
    else
      cells(source, width, label)
    end
  end
  return by_year
end

local function each(count, read)
  return tables.map(tables.sequence(1, count), read)
end

local function skip_selectivity(source, count, ages)
  for _ = 1, count * (#ages + 6) do
    cells(source, 4, "a selectivity parameter")
  end
end

local function read_header(source)
  if source:peek() and lines.width(source:peek()) == 0 then
    source:fail(source:peek(), 1, "this is not an ASAP3 input file, which starts with the number of years")
  end
  local year_count = integer(source, "the number of years", 2, 1000)
  local first_year = integer(source, "the first year", at_age.oldest + 1, 9999 - year_count)
  return {
    years = tables.sequence(first_year, first_year + year_count - 1),
    ages = tables.sequence(1, integer(source, "the number of ages", 2, at_age.oldest)),
    fleet_count = integer(source, "the number of fleets", 1, 1000),
    block_count = integer(source, "the number of selectivity blocks", 1, 1000),
    index_count = integer(source, "the number of indices", 0, 1000),
  }
end

local function read_biology(source, file)
  local years, width = file.years, #file.ages
  file.natural_mortality = matrix(source, years, width, "natural mortality", { 0, 20 })
  file.is_fecundity = integer(source, "the fecundity option", 0, 1) == 1
  file.spawning_time = vector(source, 1, "the time of spawning", { 0, 1 })[1]
  file.maturity = matrix(source, years, width, "maturity", { 0, file.is_fecundity and math.huge or 1 })
  file.weights = each(integer(source, "the number of weight matrices", 1, 1000), function(number)
    return matrix(source, years, width, "weight matrix " .. number)
  end)
  -- Catch and discards of each fleet, then of all fleets, then spawning and 1 January.
  local pointed = tables.map(
    integers(source, 2 * file.fleet_count + 4, "a weight pointer", 1, #file.weights),
    function(to)
      return file.weights[to]
    end
  )
  file.catch_weight, file.spawning_weight = pointed[#pointed - 3], pointed[#pointed - 1]
  return pointed
end

local function read_age_ranges(source, count, subject, ages)
  local first, line = integers(source, count, "the first age of " .. subject, 1, #ages), source:peek()
  local last = integers(source, count, "the last age of " .. subject, 1, #ages)
  return each(count, function(number)
    if last[number] < first[number] then
      source:fail(line, number, "the last age of %s is below its first, %d", subject, first[number])
    end
    return tables.sequence(first[number], last[number])
  end)
end

local function read_catches(source, file, weights, names)
  local count = file.fleet_count
  for _ = 1, count do
    integers(source, #file.years, "a selectivity block", 1, file.block_count)
  end
  cells(source, file.block_count, "the selectivity options")
  skip_selectivity(source, file.block_count, file.ages)
  local ages = read_age_ranges(source, count, "a fleet", file.ages)
  local reporting = tables.map(cells(source, 4 + count, "the reporting options and release mortality"), function(cell)
    return source:number(cell.row, cell.column) or -1
  end)
  file.mean_f_range, file.mean_f_weighting = { reporting[1], reporting[2] }, reporting[3]
  file.release_mortality, file.fleet_names = table.move(reporting, 5, 4 + count, 1, {}), names
  file.catches = {}
  for offset, part in ipairs { "catch", "discards" } do
    for fleet = 1, count do
      local name = ("the %s of %s"):format(part, names[fleet])
      local rows = matrix(source, file.years, #file.ages + 1, name)
      table.insert(
        file.catches,
        { name = name, ages = ages[fleet], weight = weights[2 * fleet - 2 + offset], rows = rows }
      )
    end
  end
  for _ = 1, count do
    matrix(source, file.years, #file.ages, "the share released")
  end
end

local function read_indices(source, file, names)
  local count = file.index_count
  local units = integers(source, count, "the units of an index", 1, 2)
  local age_units = integers(source, count, "the units of an index at age", 1, 2)
  local pointers = integers(source, count, "the weight pointer of an index", 1, #file.weights)
  local month_line, months = source:peek(), vector(source, count, "the month of an index", { -1, 13 })
  cells(source, 2 * count, "the selectivity options of the indices")
  local ages = read_age_ranges(source, count, "an index", file.ages)
  local uses_ages = integers(source, count, "the flag for an index's proportions", 0, 1)
  local used = integers(source, count, "the flag for an index's use", 0, 1)
  skip_selectivity(source, count, file.ages)
  file.indices = each(count, function(number)
    return {
      name = names[number],
      is_biomass = units[number] == 1,
      ages_are_biomass = age_units[number] == 1,
      weight = file.weights[pointers[number]],
      month = months[number],
      month_place = source:place(month_line, number),
      ages = ages[number],
      uses_ages = uses_ages[number] == 1,
      is_used = used[number] == 1,
      rows = matrix(source, file.years, #file.ages + 4, ("index '%s'"):format(names[number])),
    }
  end)
end

-- The file ends with a line "#$name" for each fleet and then each index.
local function read_names(path, content, file)
  local listed = {}
  for name in content:gmatch("\n#%$([^\n]*)") do
    table.insert(listed, name:gsub("%s+", " "):match("^ ?(.*[^ ;])") or "")
  end
  if listed[1] and #listed ~= file.fleet_count + file.index_count then
    context.warn("%s: the names at its end do not match the fleets and indices in number, and were passed over", path)
    listed = {}
  end
  local function names(noun, count, offset)
    local seen = { [""] = true }
    return each(count, function(number)
      local name = listed[offset + number] or ""
      name = seen[name] and ("%s_%d"):format(name == "" and noun or name, number) or name
      seen[name] = true
      return name
    end)
  end
  return names("fleet", file.fleet_count, 0), names("index", file.index_count, file.fleet_count)
end

-- Names may follow it.
local function has_test_value(source)
  for position = source.position, #source.rows do
    if tables.find(source.rows[position], test_value) then
      return true
    end
  end
  return false
end

---@param path string
---@param content string
---@param options { decimal?: string, years?: shoal.Range }
---@return table file
return function(path, content, options)
  local source = lines.new(path, content, { decimal = options.decimal })
  local file = read_header(source)
  local kept_years = period.select(options.years, file.years, path)
  source.span = period.of(options.years)
  local fleet_names, index_names = read_names(path, content, file)
  read_catches(source, file, read_biology(source, file), fleet_names)
  read_indices(source, file, index_names)
  if not has_test_value(source) then
    source:warn(
      source.rows[#source.rows],
      nil,
      "an ASAP3 file ends with the test value %s, so this one may be cut short",
      test_value
    )
  end
  file.source, file.years = source, kept_years
  return file
end
