local assemble = require "shoal.internal.data.read.lowestoft.assemble"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local registry = require "shoal.internal.base.registry"
local roles = require "shoal.internal.data.read.lowestoft.roles"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local none = types.new {
  description = "false",
  annotation = "false",
  matches = function(value)
    return value == false
  end,
}

local files = types.record(tables.map(roles.list, function(role)
  return { role.name, types.either(types.text, none), meaning = ("The file of %s."):format(role.meaning) }
end))

local declaration = registry.declare {
  name = "shoal.read.lowestoft",
  summary = "Reads a stock's Lowestoft files as stock data.",
  arguments = {
    { "path", types.text, required = true, meaning = "The folder, or its index file." },
    {
      "options",
      types.record(tables.join({
        { "files", files, meaning = "Files by what they hold, from the folder. `false` leaves one out." },
      }, stock.options)),
      default = {},
      meaning = "What cannot be told from the files themselves.",
    },
  },
  returns = "shoal.StockData",
}

---@param path string
---@param options? table
---@return shoal.StockData
return function(path, options)
  path, options = declaration:check_arguments(path, options)
  return stock.new(path, assemble(path, lowestoft.find(path, options), options), options, declaration:at("options"))
end
