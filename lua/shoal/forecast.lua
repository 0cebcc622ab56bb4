local api = require "shoal.internal.base.api"
local forecast = require "shoal.internal.evaluation.forecast"
local output = require "shoal.internal.output.forecast"
local stock = require "shoal.internal.evaluation.forecast.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local by_year = types.by_year(types.non_negative)
local target = types.record(tables.join(forecast.target_fields, {
  { "next_recruits", types.non_negative, meaning = "The recruits of the year after. By default, the stock's." },
}))

return api.define {
  name = "shoal.forecast",
  summary = "A short-term forecast without error: each year is fished to a target in mean F, catch or spawning biomass.",
  fields = {
    {
      "stock",
      forecast.stock_type,
      required = true,
      meaning = "From shoal.assessed_stock or now:stock(); or an assessment or a model, with that function's defaults.",
    },
    { "years", types.by_year(target), required = true, meaning = "One target for each year, from the stock's." },
  },
  returns = "shoal.Forecast",
  outputs = tables.join(
    tables.map(stock.measures, function(field)
      return { field[1], by_year, meaning = field.meaning }
    end),
    {
      { "recruitment", by_year, meaning = "The numbers at the first age." },
      { "is_met", types.by_year(types.boolean), meaning = "False where no F from 0 to max_f reaches the target." },
    }
  ),
  run = output.new,
}
