-- Years and ages as they are written in headings and first columns.
local numbers = require "shoal.internal.data.read.numbers"
local tables = require "shoal.internal.base.tables"

local labels = {}

local longest = 200 -- the patterns here take the square of the length

local words = {
  year = tables.set { "year", "years", "yr", "année", "annee", "año", "ano", "år", "jahr", "jaar" },
  age = tables.set { "age", "ages", "âge", "edad", "idade", "alder", "alter" },
}

---Whether a heading names the column of years, or of ages.
---@param heading string
---@param subject "year"|"age"
---@return boolean
function labels.names(heading, subject)
  return #heading <= longest and words[subject][heading:lower():gsub("^#", ""):gsub("%s*%b()$", "")] == true
end

local function whole_number(cell)
  return math.tointeger(numbers.parse(cell, ".") or numbers.parse(cell, ",") or 0.5)
end

---1984, 1984.0, or R's X1984.
---@param cell string
---@return integer?
function labels.year(cell)
  local year = whole_number(cell:match("^[XY](%d+)$") or cell:match("^[12][.,]%d%d%d$") and cell:gsub("%D", "") or cell)
  return year and year >= 0 and year <= 9999 and year or nil
end

---A year that could not be taken for an age or a row number.
---@param cell string
---@return integer?
function labels.calendar_year(cell)
  local year = labels.year(cell)
  return year and year >= 1000 and year or nil
end

---10, "10+", "Age 10+", "age_10", or R's X10 and "X10.". R's V10 counts columns, so it is no age.
---@param cell string
---@return integer?
function labels.age(cell)
  if #cell > longest then
    return nil
  end
  local prefix, digits, suffix = cell:match("^([^%d<>+-]*)(%d+)[%s_.+]*(%a*)$")
  local labelled = digits and prefix ~= "V" and prefix ~= "." and (suffix == "" or suffix:lower() == "plus")
  local age = whole_number(labelled and digits or cell)
  return age and age >= 0 and age < 1000 and age or nil
end

return labels
