-- One Lowestoft file: a title, two codes, the years, the ages, the layout and the values. Or a tuning file.
local lines = require "shoal.internal.data.read.lines"
local rows = require "shoal.internal.data.read.lowestoft.rows"
local text = require "shoal.internal.data.read.text"
local tuning = require "shoal.internal.data.read.lowestoft.tuning"

local file = {}

---@class shoal.LowestoftFile
---@field path string
---@field kind "matrix"|"series"|"fleets"
---@field layout? integer
---@field years? integer[]
---@field ages? integer[]
---@field values? table by year, and for a matrix by age
---@field place? fun(year: integer, age: integer): string
---@field fleets? table[]

local layouts = {
  [1] = { by_year = true, by_age = true },
  [2] = { by_age = true },
  [3] = {},
  [5] = { by_year = true },
}

---The lines after the title.
---@param path string
---@param content string
---@param decimal? string
---@return shoal.Lines
function file.open(path, content, decimal)
  local commas_separate = content:find('\n[ "]*%d%d%d%d[ "]*,[ "]*%d%d%d%d[ ",]*[\n#]') ~= nil -- as the years show
  local source = lines.new(path, content:gsub("^[^\n]*", ""), { decimal = decimal, commas_separate = commas_separate })
  while source:peek() and lines.width(source:peek()) == 0 do
    source:take("the title")
  end
  return source
end

local function read_layout(source)
  local row = source:take("the layout")
  local code = source:integer(row, 1, "the layout", 1, 5)
  if not layouts[code] then
    source:fail(
      row,
      1,
      "the layout must be 1 (by year and age), 2 (by age), 3 (one value) or 5 (by year), not %d",
      code
    )
  end
  return code, layouts[code]
end

local function read_values(source)
  source:integer(source:take("the header"), 2, "the code of the file's content", 0, 9999)
  local years, ages = rows.years(source), rows.ages(source)
  local code, layout = read_layout(source)
  local found = rows.read(source, layout.by_year and years or { "all years" }, layout.by_age and #ages or 1)
  if source:peek() then
    source:warn(source:peek(), nil, "the header asks for %d row(s) of values. The rest were passed over", #found)
  end
  local function cell(year, age)
    return found[layout.by_year and year - years[1] + 1 or 1][layout.by_age and age - ages[1] + 1 or 1]
  end
  local values = {}
  for _, year in ipairs(years) do
    local row = {}
    for _, age in ipairs(ages) do
      row[age] = cell(year, age).value
    end
    values[year] = code ~= 5 and row or row[ages[1]]
  end
  return {
    path = source.path,
    kind = code == 5 and "series" or "matrix",
    layout = code,
    years = years,
    ages = ages,
    values = values,
    place = function(year, age)
      return source:place(cell(year, age).row, cell(year, age).column)
    end,
  }
end

---What a file's first lines say that it is: "fleets", "values" with the code of its content, or nil.
---@param content string
---@return string?, integer?
function file.identify(content)
  local source = file.open("", content:sub(1, 4096))
  local function holds_years(row)
    return lines.width(row) >= 2 and row[1]:find("^%d%d%d%d$") and row[2]:find("^%d%d%d%d$")
  end
  if lines.width(source:peek()) == 1 and holds_years(source:peek(2)) then
    return "fleets"
  elseif lines.width(source:peek()) >= 2 and holds_years(source:peek(1)) and lines.width(source:peek(3)) == 1 then
    return "values", math.tointeger(tonumber(source:peek()[2]))
  end
end

---@param path string
---@param options { decimal?: string, encoding?: string }
---@return shoal.LowestoftFile
function file.read(path, options)
  local source = file.open(path, text.read(path, options.encoding), options.decimal)
  if lines.width(source:peek()) == 1 and lines.width(source:peek(1)) < 2 then
    return { path = path, kind = "fleets", fleets = tuning.read(source) }
  end
  return read_values(source)
end

return file
