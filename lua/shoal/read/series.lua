local fields = require "shoal.internal.data.read.fields"
local read = require "shoal.internal.data.read.series"
local registry = require "shoal.internal.base.registry"
local sheets = require "shoal.internal.data.read.sheet"
local tables = require "shoal.internal.base.tables"

local declaration = registry.declare {
  name = "shoal.read.series",
  summary = "Reads time series from a CSV file, as `series[name][year]`. A missing value is absent.",
  arguments = fields.arguments(fields.series, fields.by_year),
  returns = "table<string, table<integer, number>>",
}

---@param path string
---@param options? table
---@return table<string, table<integer, number>>
return function(path, options)
  local series = read(sheets.read(declaration:check_arguments(path, options)))
  return setmetatable(series, sheets.name_guard(path, tables.keys(series)))
end
