-- Series over the years: their quantiles, and single replicates.
local quantiles = require "shoal.native.quantiles"
local quantity = require "shoal.internal.evaluation.statistics.quantity"
local statistics = require "shoal.internal.evaluation.statistics"
local summary = require "shoal.internal.evaluation.statistics.summary"
local tables = require "shoal.internal.base.tables"

local trajectories = {}

---The keys and the years that every part has.
---@param parts shoal.Part[]
---@return string[], integer[]
function trajectories.shared(parts)
  local keys, first, last = parts[1].outcome.keys, math.mininteger, math.maxinteger
  for _, outcome in ipairs((statistics.weighted(parts))) do
    first, last = math.max(first, outcome.frame.first_year), math.min(last, outcome.frame.last_year)
    keys = tables.filter(keys, function(key)
      return outcome.series[key]
    end)
  end
  return keys, tables.sequence(first, last)
end

---One row for each key and year, in that order. The quantiles are of the replicates that have a value.
---@param parts shoal.Part[]
---@param keys string[]
---@param years integer[]
---@param settings table
---@return { series: string, year: integer, median: number?, lower: number?, upper: number?, missing: integer }[]
function trajectories.quantiles(parts, keys, years, settings)
  local outcomes, weights = statistics.weighted(parts)
  local pools, rows = {}, {}
  for _, key in ipairs(keys) do
    for _, year in ipairs(years) do
      rows[#rows + 1] = { series = key, year = year }
      pools[#rows] = tables.map(outcomes, function(outcome)
        return quantity.row(outcome, key, year)
      end)
    end
  end
  local probabilities = { 0.5, summary.tails(settings.interval) }
  for index, found in ipairs(quantiles.of(pools, weights, probabilities, settings.quantiles, settings.threads)) do
    local row = rows[index]
    row.missing = found.missing
    if found.missing < #outcomes * #pools[index][1] then
      row.median, row.lower, row.upper = table.unpack(found)
    end
  end
  return rows
end

---The rows of every series of a case, by key. They are kept, since the CSV file and the figures both need them.
---@param case shoal.Case
---@param settings table
---@return table<string, table[]>
function trajectories.of_case(case, settings)
  if not case.trajectories then
    local keys, years = trajectories.shared(case.parts)
    local by_key = {}
    for _, row in ipairs(trajectories.quantiles(case.parts, keys, years, settings)) do
      by_key[row.series] = by_key[row.series] or {}
      table.insert(by_key[row.series], row)
    end
    case.trajectories = by_key
  end
  return case.trajectories
end

---One replicate by year, without the years that have no value.
---@param outcome shoal.Outcome
---@param key string
---@param replicate integer
---@return table<integer, number>
function trajectories.replicate(outcome, key, replicate)
  local by_year = {}
  for year = outcome.frame.first_year, outcome.frame.last_year do
    local value = quantity.row(outcome, key, year):get(replicate)
    by_year[year] = value == value and value or nil
  end
  return by_year
end

return trajectories
