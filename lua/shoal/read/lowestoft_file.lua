local at_age = require "shoal.internal.data.at_age"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local period = require "shoal.internal.data.period"
local registry = require "shoal.internal.base.registry"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.read.lowestoft_file",
  summary = "Reads one Lowestoft file. Returns `matrix[year][age]` with the years and the ages; for layout 5, "
    .. "`series[year]` with the years; for a tuning file, a list of surveys as shoal.stock_data takes them.",
  arguments = {
    { "path", types.text, required = true, meaning = "The file." },
    {
      "options",
      types.record(tables.join({ period.field }, stock.text_options)),
      default = {},
      meaning = "What cannot be told from the file itself.",
    },
  },
  returns = "table, integer[]?, integer[]?",
}

---@param path string
---@param options? table
---@return table values
---@return integer[]? years
---@return integer[]? ages
return function(path, options)
  path, options = declaration:check_arguments(path, options)
  local file, span = lowestoft.read_file(path, options), period.of(options.years)
  if file.fleets then
    return period.cut_surveys(span, file.fleets), nil, nil
  end
  local kept, is_matrix = period.cut(span, file.values), file.kind == "matrix"
  return is_matrix and at_age.headed(kept) or kept,
    period.select(options.years, file.years, path),
    is_matrix and file.ages or nil
end
