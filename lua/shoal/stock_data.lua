local api = require "shoal.internal.base.api"
local stock_data = require "shoal.internal.data.stock_data"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.stock_data",
  summary = "Catches, surveys and biology by age, for an age-based assessment.",
  fields = stock_data.fields,
  returns = "shoal.StockData",
  outputs = {
    { "first_year", types.year, meaning = "Of the catches." },
    { "last_year", types.year, meaning = "Of the catches." },
    { "unknown_catch_years", types.list(types.year), meaning = "The years between those two that have no `catch`." },
    {
      "placeholders",
      types.anything,
      meaning = "`placeholders.weight_mid[year][age]` is true where other years' weights stand in. Likewise `weight_start`.",
    },
  },
  unchecked = stock_data.new,
}
