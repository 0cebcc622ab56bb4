local api = require "shoal.internal.base.api"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.read.lowestoft",
  summary = "Reads a stock's Lowestoft files as stock data.",
  arguments = {
    { "path", types.text, required = true, meaning = "The folder, or its index file." },
    {
      "options",
      types.record(tables.join({
        {
          "files",
          lowestoft.files_type,
          meaning = "Files by what they hold, from the folder. `false` leaves one out.",
        },
      }, stock.options)),
      default = {},
      meaning = "What cannot be told from the files themselves.",
    },
  },
  returns = "shoal.StockData",
  ignores_surplus = true,
  run = lowestoft.read_stock,
}
