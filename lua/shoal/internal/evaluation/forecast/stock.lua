-- An assessed stock: what a forecast starts from, whether a real assessment gave it or a procedure perceives it.
local assumptions = require "shoal.internal.evaluation.forecast.assumptions"
local errors = require "shoal.internal.base.errors"
local native = require "shoal.native.forecast"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"
local years = require "shoal.internal.evaluation.forecast.years"

local stock = {}

---@class shoal.AssessedStock
---@field year integer
---@field option fun(self: shoal.AssessedStock, target: string, value: number): number, number, number, number

local kind = values.kind("assessed stock", "shoal.internal.evaluation.forecast.stock")

---What a year of a forecast gives, in the order of src/core/forecast.h.
---@type shoal.Field[]
stock.measures = {
  { "tac", types.non_negative, meaning = "The catch that the TAC counts." },
  { "mean_f", types.non_negative, meaning = "Of all fleets, over the model's mean_f_ages." },
  { "spawning_biomass", types.non_negative, meaning = "At spawning time in that year." },
  { "next_spawning_biomass", types.non_negative, meaning = "At spawning time a year later, if F stays the same." },
  { "catch", types.non_negative, meaning = "Landings and dead discards, of all fleets." },
  { "landings", types.non_negative, meaning = "Of all fleets." },
  { "discards", types.non_negative, meaning = "The dead ones, of all fleets." },
}

local names = tables.pluck(stock.measures, 1)

---The place of each measure, by its name.
---@type table<string, integer>
stock.places = {}
for place, name in ipairs(names) do
  stock.places[name] = place
end

---@param list number[] as the kernel gives them
---@return table<string, number>
function stock.by_name(list)
  local named = {}
  for place, name in ipairs(names) do
    named[name] = list[place]
  end
  return named
end

---What shoal.native.forecast takes.
---@param self shoal.AssessedStock
---@return string|userdata
function stock.bytes(self)
  local private = values.private(self)
  return private.bytes or private.perceive(private.year)
end

---@param self any
---@return boolean
function stock.is(self)
  return values.kind_of(self) == kind
end

registry.declare {
  name = "assessed_stock:option",
  summary = "Forecasts the stock's year to one target, fast enough for a rule. Returns the TAC, mean F, spawning "
    .. "biomass, next year's spawning biomass, catch, landings and discards.",
  arguments = {
    { "target", types.choice(names), required = true, meaning = "What to aim for." },
    { "value", types.non_negative, required = true, meaning = "One out of reach gets the nearer of no F and max_f." },
  },
  returns = "number",
}

function kind.methods.option(self, target, value)
  values.check_self(self, kind, "option")
  if not stock.places[target] then
    errors.raise("stock:option has no target %s", errors.unknown(target, names))
  elseif not (type(value) == "number" and value >= 0 and value < math.huge) then
    errors.raise("stock:option needs a %s of 0 or more, not %s", target, errors.show(value))
  end
  return native.option(stock.bytes(self), stock.places[target], value)
end

registry.declare {
  name = "assessed_stock:status_quo",
  summary = "The mean F of the last year of data.",
  arguments = {},
  returns = "number",
}

function kind.methods.status_quo(self)
  values.check_self(self, kind, "status_quo")
  local _, _, mean_f = native.summary(stock.bytes(self))
  return mean_f == mean_f and mean_f
    or errors.raise("there is no status quo F: the model has no history.fishing_mortality for the last year of data")
end

registry.declare {
  name = "assessed_stock:numbers",
  summary = "The numbers by age at the start of the stock's year, after any intermediate year.",
  arguments = {},
  returns = "table<integer, number>",
}

function kind.methods.numbers(self)
  values.check_self(self, kind, "numbers")
  local list = native.numbers(stock.bytes(self))
  return table.move(list, 1, #list, ranges.expand(self.ages)[1], {})
end

---The stock that a worker's replicates perceive in one year.
---@param year integer
---@param ages shoal.Range
---@param perceive fun(year: integer): userdata the running replicate's
---@return shoal.AssessedStock
function stock.perceived(year, ages, perceive)
  return values.new(kind, { year = year, ages = ages }, { year = year, perceive = perceive })
end

stock.source_type = types.either(types.value("assessment"), types.value("model"))

---@type shoal.Field[]
stock.fields = tables.join({
  { "from", stock.source_type, required = true, meaning = "An age-based assessment, or an age-structured model." },
  {
    "year",
    types.year,
    meaning = "The year to advise on. By default the first after the data, which is a model's start_year. "
      .. "Years from that one until this are intermediate.",
  },
  { "tac", types.by_year(types.non_negative), default = {}, meaning = "TACs, which win over the model's." },
}, assumptions.fields)

---The fields of the model that an assessment or a model stands for.
---@param from shoal.Assessment|shoal.Model
---@param at shoal.At
---@return table
function stock.model_fields(from, at)
  local fields = values.fields(values.kind_of(from).name == "assessment" and from:model { members = false } or from)
  if fields.members then
    types.fail(at, "is an ensemble, but a forecast starts from one stock. Give the fit itself, or one member")
  end
  return fields
end

---@param fields table of a plain model
---@param input table checked against stock.fields
---@param at shoal.At
---@return shoal.AssessedStock
function stock.of_model(fields, input, at)
  local year = input.year or fields.start_year
  if year < fields.start_year or year > fields.start_year + 100 then
    types.fail(types.inside(at, "year"), "must be soon after the data, which end in %d", fields.start_year - 1)
  end
  local span = { year = year, last_year = year, intermediate_years = year - fields.start_year }
  span.tacs = tables.merge(fields.tac, input.tac)
  local planned = years.plan(fields, input, span, at)
  years.check_past(fields, input, span, at)
  local bytes, forecasts = native.assess(planned)
  local intermediate = table.move(tables.map(forecasts, stock.by_name), 1, #forecasts, fields.start_year, {})
  local private = { bytes = bytes, basis = input.intermediate, mean_f_ages = fields.mean_f_ages, note = fields.note }
  private.agreed_points = fields.agreed_points
  local _, _, _, recruits = native.summary(bytes)
  return values.new(
    kind,
    { year = year, ages = fields.ages, recruits = recruits, intermediate = intermediate },
    private
  )
end

---@param input table checked against stock.fields
---@param at shoal.At
---@return shoal.AssessedStock
function stock.new(input, at)
  return stock.of_model(stock.model_fields(input.from, types.inside(at, "from")), input, at)
end

return stock
