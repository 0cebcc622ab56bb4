-- Writes stock data as the folder of CSV files that shoal.read.folder reads.
local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local csv = require "shoal.internal.base.csv"
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"
local literal = require "shoal.internal.data.read.literal"
local single_file = require "shoal.internal.runtime.single_file"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local data_folder = {}

local function by_year_csv(by_year)
  local columns = {}
  for _, row in pairs(by_year) do
    columns = tables.merge(columns, row)
  end
  columns = tables.keys(columns)
  local rows = tables.map(tables.keys(by_year), function(year)
    local row = { year }
    for position, column in ipairs(columns) do
      row[position + 1] = by_year[year][column]
    end
    return row
  end)
  return rows[1] and csv.encode(tables.join({ "year" }, columns), rows)
end

local function biology_csv(resolved)
  if at_age.is_by_year(resolved) then
    return by_year_csv(resolved)
  end
  return csv.encode(
    { "age", "value" },
    tables.map(tables.keys(resolved), function(age)
      return { age, resolved[age] }
    end)
  )
end

local function series_csv(by_name)
  local by_year = {}
  for name, series in pairs(by_name) do
    for year, value in pairs(series) do
      by_year[year] = tables.merge(by_year[year], { [name] = value })
    end
  end
  return by_year_csv(by_year)
end

local function catch_csv(fields)
  return csv.encode(
    { "year", "catch" },
    tables.map(tables.sequence(fields.first_year, fields.last_year), function(year)
      return { year, fields.catch[year] }
    end)
  )
end

-- A weight that stands in for a placeholder must not come back as a measured one.
local function with_placeholders(resolved, cells)
  local written = values.copy(resolved)
  for year, ages in pairs(cells or {}) do
    for age in pairs(ages) do
      written[year][age] = 0
    end
  end
  return written
end

local function add_surveys(contents, surveys, given)
  local indices = {}
  local rows = tables.map(surveys, function(survey, position)
    local stem = ("survey_%d_%s"):format(position, survey.name:lower():gsub("[^%w]+", "_"):sub(1, 40))
    local numbers, weight = stem .. ".csv", stem .. "_weight.csv"
    contents[numbers], contents[weight] = by_year_csv(survey.numbers), survey.weight and biology_csv(survey.weight)
    indices[literal.write(survey.name)] = given[position].index
    return {
      literal.write(survey.name),
      survey.month,
      survey.of,
      contents[numbers] and numbers,
      survey.plus_group,
      contents[weight] and weight,
    }
  end)
  contents["surveys.csv"] = rows[1] and csv.encode({ "name", "month", "of", "numbers", "plus_group", "weight" }, rows)
  contents["indices.csv"] = series_csv(indices)
end

---@param fields table of stock data
---@param input table what they were made from
---@param folder string
---@param overwrite boolean
function data_folder.write(fields, input, folder, overwrite)
  local contents = {
    ["stock.csv"] = csv.encode(
      { "name", "plus_group", "note" },
      { { literal.write(fields.name), fields.plus_group, literal.write(fields.note) } }
    ),
    ["catch.csv"] = catch_csv(fields),
    ["catch_numbers.csv"] = by_year_csv(fields.catch_numbers),
  }
  for _, name in ipairs { "weight_mid", "weight_start", "maturity", "natural_mortality" } do
    contents[name .. ".csv"] = biology_csv(with_placeholders(fields[name], fields.placeholders[name]))
  end
  add_surveys(contents, fields.surveys, input.surveys)
  for name in pairs(contents) do
    if not (overwrite or context.writes_nothing) and files.kind(folder .. "/" .. name) then
      errors.raise("cannot save the data: %s/%s exists. Choose another folder, or set overwrite = true", folder, name)
    end
  end
  single_file.make_folders(folder)
  for name, text in pairs(contents) do
    single_file.write(folder .. "/" .. name, text)
  end
end

return data_folder
