-- The catch options of an advice sheet: the advice, and what other choices would bring.
local forecast = require "shoal.internal.evaluation.forecast"
local ices = require "shoal.internal.evaluation.forecast.ices"
local stocks = require "shoal.internal.evaluation.forecast.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local options = {}

options.type = types.list(
  types.record(
    tables.join({ { "name", types.text, required = true, meaning = "Its row's label." } }, forecast.target_fields)
  )
)

local function number_or_nil(value)
  return type(value) == "number" and value or nil
end

-- The model's agreed points, and the ICES rule's parameters if the procedure has them.
local function points_of(stock, p)
  local points = tables.merge(values.private(stock).agreed_points)
  local own = {
    Ftarget = { mean_f = number_or_nil(p.f_target) },
    Btrigger = { spawning_biomass = number_or_nil(p.b_trigger) },
    Blim = { spawning_biomass = number_or_nil(p.b_lim) },
  }
  for name, point in pairs(own) do
    points[name] = next(point) and point or points[name]
  end
  return points
end

local function standard(stock, p, decision)
  local points, list = points_of(stock, p), { { name = "No TAC", tac = 0 } }
  for _, name in ipairs(tables.keys(points)) do
    list[#list + 1] = points[name].mean_f and { name = "F = " .. name, mean_f = points[name].mean_f } or nil
  end
  if pcall(stock.status_quo, stock) then
    local last_seen = (tables.keys(stock.intermediate)[1] or stock.year) - 1
    table.insert(list, { name = ("F = F(%d)"):format(last_seen), mean_f = "status_quo" })
  end
  for _, name in ipairs(tables.keys(points)) do
    local level, label = points[name].spawning_biomass, ("SSB(%d) = %s"):format(stock.year + 1, name)
    list[#list + 1] = level and level > 0 and { name = label, next_spawning_biomass = level } or nil
  end
  table.insert(list, { name = ("TAC = TAC(%d)"):format(stock.year - 1), tac = decision.last_tac })
  return list
end

local bases = {
  target = "Advice: Ftarget",
  reduced = "Advice: Ftarget x SSB/Btrigger",
  constraint = "Advice: TAC constraint",
  b_lim = "Advice: Blim provision",
}

-- Names the step of the ICES rule that gives this TAC, if the procedure has that rule's parameters and one does.
local function advice_name(stock, p, tac)
  local succeeded, by_rule, _, basis = pcall(ices.tac, stock, p)
  return succeeded and by_rule == tac and bases[basis] or "Advice"
end

local function change(new, old)
  return old > 0 and (math.abs(new - old) < 1e-9 * old and 0 or new / old - 1) or nil
end

---@param stock shoal.AssessedStock
---@param fields table of shoal.advise
---@param decision table
---@param at shoal.At
---@return table[] rows each with its name, the measures, is_met, spawning_biomass_change and tac_change
function options.rows(stock, fields, decision, at)
  local p = values.fields(fields.procedure).parameters
  local advised = { { name = advice_name(stock, p, decision.tac), tac = decision.tac } }
  local wanted = tables.join(advised, standard(stock, p, decision))
  return tables.map(tables.join(wanted, fields.options or {}), function(given, position)
    local name, target = forecast.target(stock, given, types.inside(at, "options", position - #wanted))
    local row = stocks.by_name { stock:option(name, target) }
    row.name, row.is_met = given.name, forecast.is_met(row[name], target)
    row.spawning_biomass_change = change(row.next_spawning_biomass, row.spawning_biomass)
    row.tac_change = change(row.tac, decision.last_tac)
    return row
  end)
end

return options
