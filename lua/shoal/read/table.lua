local api = require "shoal.internal.base.api"
local csv = require "shoal.internal.data.read.csv"
local fields = require "shoal.internal.data.read.fields"
local period = require "shoal.internal.data.period"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.read.table",
  summary = "Reads a CSV file as a list of rows, each a table by heading. Returns the rows and the headings.",
  arguments = fields.arguments {
    { "text", types.list(types.text), meaning = "The headings of columns to keep as text, such as codes like 007." },
    period.field,
  },
  returns = "table<string, string|number>[], string[]",
  ignores_surplus = true,
  run = csv.table,
}
