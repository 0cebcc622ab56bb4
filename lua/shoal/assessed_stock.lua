local api = require "shoal.internal.base.api"
local stock = require "shoal.internal.evaluation.forecast.stock"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.assessed_stock",
  summary = "The stock that a forecast starts from, carried to the year of the advice. A rule's now:stock() is one too.",
  fields = stock.fields,
  returns = "shoal.AssessedStock",
  outputs = {
    { "year", types.year, meaning = "The year to advise on." },
    { "ages", types.range, meaning = "The model's." },
    { "recruits", types.non_negative, meaning = "Assumed for each year. A perceived stock lacks this." },
    {
      "intermediate",
      types.by_year(types.record(stock.measures)),
      meaning = "The forecast of each intermediate year. A perceived stock lacks this.",
    },
  },
  run = stock.new,
}
