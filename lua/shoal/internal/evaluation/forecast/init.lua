-- A forecast of several years, each to its own target.
local native = require "shoal.native.forecast"
local stocks = require "shoal.internal.evaluation.forecast.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local forecast = {}

---The fields that can be a target, of which a year or an option has one.
---@type shoal.Field[]
forecast.target_fields = tables.map(stocks.measures, function(field)
  return field[1] == "mean_f"
      and { "mean_f", types.either(types.non_negative, types.choice { "status_quo" }), meaning = field.meaning }
    or tables.merge(field)
end)

forecast.stock_type = types.either(types.value("assessed stock"), types.value("assessment"), types.value("model"))

---@param stock shoal.AssessedStock
---@param given table with one of forecast.target_fields
---@param at shoal.At
---@return string name
---@return number value
function forecast.target(stock, given, at)
  local names = tables.pluck(stocks.measures, 1)
  local found = tables.filter(names, function(name)
    return given[name]
  end)
  if #found ~= 1 then
    types.fail(at, "needs just one target, out of %s", table.concat(names, ", "))
  end
  return found[1], given[found[1]] == "status_quo" and stock:status_quo() or given[found[1]]
end

---Whether a forecast met its target, as it does not when that needs an F below 0 or above max_f.
---@param reached number
---@param target number
---@return boolean
function forecast.is_met(reached, target)
  return math.abs(reached - target) <= 1e-6 * target
end

local stock_type = types.record(stocks.fields)

---@param fields { stock: any, years: table<integer, table> }
---@param at shoal.At
---@return table<string, table<integer, any>> series each measure, `recruitment` and `is_met`, by year
function forecast.run(fields, at)
  local stock, years = fields.stock, tables.keys(fields.years)
  if not stocks.is(stock) then
    stock = stocks.new(stock_type.check({ from = stock }, at), at)
  end
  if years[1] ~= stock.year or years[#years] - years[1] + 1 ~= #years then
    types.fail(types.inside(at, "years"), "needs a target for each year from %d, where the stock stands", stock.year)
  end
  local bytes, series = stocks.bytes(stock), { recruitment = {}, is_met = {} }
  for _, year in ipairs(years) do
    local given = fields.years[year]
    local name, target = forecast.target(stock, given, types.inside(at, "years", year))
    series.recruitment[year] = native.numbers(bytes)[1]
    local later, measures = native.carry(bytes, stocks.places[name], target, given.next_recruits)
    bytes = later
    for measure, value in pairs(stocks.by_name(measures)) do
      series[measure] = series[measure] or {}
      series[measure][year] = value
    end
    series.is_met[year] = forecast.is_met(series[name][year], target)
  end
  return series
end

return forecast
