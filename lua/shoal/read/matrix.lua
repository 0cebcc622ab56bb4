local at_age = require "shoal.internal.data.at_age"
local cells = require "shoal.internal.data.read.cells"
local fields = require "shoal.internal.data.read.fields"
local registry = require "shoal.internal.base.registry"
local sheets = require "shoal.internal.data.read.sheet"
local tables = require "shoal.internal.base.tables"

local declaration = registry.declare {
  name = "shoal.read.matrix",
  summary = "Reads a year-by-age table from a CSV file. Returns `matrix[year][age]`, the years and the ages, both sorted.",
  arguments = fields.arguments({ fields.age }, fields.by_year),
  returns = "table<integer, table<integer, number>>, integer[], integer[]",
}

---@param path string
---@param options? table
---@return table<integer, table<integer, number>> matrix
---@return integer[] years
---@return integer[] ages
return function(path, options)
  local matrix, ages = cells.matrix(sheets.read(declaration:check_arguments(path, options)))
  return at_age.headed(matrix), tables.keys(matrix), ages
end
