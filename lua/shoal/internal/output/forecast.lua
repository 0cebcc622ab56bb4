-- Forecasts and catch options as tables.
local csv = require "shoal.internal.base.csv"
local forecasts = require "shoal.internal.evaluation.forecast"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local stocks = require "shoal.internal.evaluation.forecast.stock"
local tables = require "shoal.internal.base.tables"
local text_table = require "shoal.internal.base.text_table"
local values = require "shoal.internal.base.values"

local forecast = {}

---@class shoal.Forecast
---@field print fun(self: shoal.Forecast)

local kind = values.kind("forecast", "shoal.internal.output.forecast")

local function percent(share)
  return share and ("%+.1f%%"):format(100 * share) or ""
end

local function any(rows, test)
  return tables.filter(rows, test)[1] ~= nil
end

-- Rows have a name, the measures and is_met. Columns that would only repeat the catch are left out.
local function render(first_heading, rows, last_columns)
  local weights = text_table.number_format(tables.pluck(rows, "catch"), 4)
  local has_discards = any(rows, function(row)
    return row.discards > 0
  end)
  local has_own_tac = any(rows, function(row)
    return not forecasts.is_met(row.tac, row.catch)
  end)
  local columns = tables.join(
    has_own_tac and { { "TAC", "tac", weights } } or {},
    { { "Catch", "catch", weights } },
    has_discards and { { "Landings", "landings", weights }, { "Discards", "discards", weights } } or {},
    { {
      "Mean F",
      "mean_f",
      function(f)
        return ("%.3f"):format(f)
      end,
    } },
    last_columns
  )
  local cells = tables.map(rows, function(row)
    return tables.join(
      { row.name .. (row.is_met and "" or " *") },
      tables.map(columns, function(column)
        return (column[3] or text_table.number_format(tables.pluck(rows, column[2]), 4))(row[column[2]])
      end)
    )
  end)
  local misses = any(rows, function(row)
    return not row.is_met
  end)
  return text_table.render { columns = tables.join({ first_heading }, tables.pluck(columns, 1)), rows = cells }
    .. (misses and "* Out of reach at any F from 0 to max_f. The row shows the nearest.\n" or "")
end

registry.declare { name = "forecast:print", summary = "Prints a row for each year.", arguments = {} }

function kind.methods.print(self)
  values.check_self(self, kind, "print")
  local series = values.fields(self)
  local rows = tables.map(tables.keys(series.tac), function(year)
    local row = { name = tostring(year) }
    for name, by_year in pairs(series) do
      row[name] = by_year[year]
    end
    return row
  end)
  local last_columns =
    { { "SSB", "spawning_biomass" }, { "Next SSB", "next_spawning_biomass" }, { "Recruits", "recruitment" } }
  io.write(render("Year", rows, last_columns))
end

---@param fields table
---@param at shoal.At
---@return shoal.Forecast
function forecast.new(fields, at)
  return values.new(kind, forecasts.run(fields, at))
end

local function intermediate_rows(stock)
  local label = values.private(stock).basis == "tac" and "%d, taking the TAC" or "%d, at status quo F"
  return tables.map(tables.keys(stock.intermediate), function(year)
    return tables.merge(values.fields(stock).intermediate[year], { name = label:format(year), is_met = true })
  end)
end

---The forecast's assumptions, and the options.
---@param stock shoal.AssessedStock
---@param rows table[]
---@return string
function forecast.options_text(stock, rows)
  local private, before = values.private(stock), intermediate_rows(stock)
  local assumed = ("Mean F is of ages %s. The forecast assumes %s recruits a year.\n"):format(
    ranges.describe(ranges.expand(private.mean_f_ages)),
    text_table.number_format({ stock.recruits }, 4)(stock.recruits)
  )
  local blocks = { (private.note and "Note: " .. private.note .. "\n" or "") .. assumed }
  blocks[2] = before[1] and render("Intermediate year", before, { { "SSB", "spawning_biomass" } })
  table.insert(
    blocks,
    render(("Catch options for %d"):format(stock.year), rows, {
      { ("SSB %d"):format(stock.year), "spawning_biomass" },
      { ("SSB %d"):format(stock.year + 1), "next_spawning_biomass" },
      { "SSB change", "spawning_biomass_change", percent },
      { "TAC change", "tac_change", percent },
    })
  )
  return table.concat(blocks, "\n")
end

---The intermediate years, and then the options.
---@param stock shoal.AssessedStock
---@param rows table[]
---@return string
function forecast.options_csv(stock, rows)
  local names = tables.pluck(stocks.measures, 1)
  local header = tables.join({ "name" }, names, { "spawning_biomass_change", "tac_change", "is_met" })
  return csv.encode(
    header,
    tables.map(tables.join(intermediate_rows(stock), rows), function(row)
      local cells = {}
      for column, name in ipairs(header) do
        cells[column] = row[name]
      end
      return cells
    end)
  )
end

return forecast
