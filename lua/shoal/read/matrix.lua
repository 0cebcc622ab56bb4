local api = require "shoal.internal.base.api"
local csv = require "shoal.internal.data.read.csv"
local fields = require "shoal.internal.data.read.fields"

return api.define {
  name = "shoal.read.matrix",
  summary = "Reads a year-by-age table from a CSV file. Returns `matrix[year][age]`, the years and the ages, both sorted.",
  arguments = fields.arguments({ fields.age }, fields.by_year),
  returns = "table<integer, table<integer, number>>, integer[], integer[]",
  ignores_surplus = true,
  run = csv.matrix,
}
