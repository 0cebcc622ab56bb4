local asap = require "shoal.internal.data.read.asap"
local registry = require "shoal.internal.base.registry"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.read.asap",
  summary = "Reads an ASAP3 input file as stock data. The fleets and their discards become one catch.",
  arguments = {
    { "path", types.text, required = true, meaning = "The input file." },
    {
      "options",
      types.record(tables.join({
        {
          "scale_catch_numbers",
          types.boolean,
          default = true,
          meaning = "Whether each fleet's catch at age is scaled to its catch in weight, as ASAP takes it for proportions.",
        },
      }, stock.options)),
      default = {},
      meaning = "What cannot be told from the file itself.",
    },
  },
  returns = "shoal.StockData",
}

---@param path string
---@param options? table
---@return shoal.StockData
return function(path, options)
  path, options = declaration:check_arguments(path, options)
  return stock.new(path, asap.read(path, options), options, declaration:at("options"))
end
