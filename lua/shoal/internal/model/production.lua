-- The surplus-production model: Schaefer, or Pella-Tomlinson with another shape.
local at_rest = require "shoal.internal.model.production_at_rest"
local changes = require "shoal.internal.model.changes"
local context = require "shoal.internal.base.context"
local model = require "shoal.internal.model"
local registry = require "shoal.internal.base.registry"
local survey = require "shoal.internal.model.survey"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@type shoal.Family
local production = { module = "shoal.internal.model.production", series = { "biomass", "fishing_mortality" } }

local past_series = types.by_year(types.non_negative)

production.schema = registry.schema(
  "shoal.model.production",
  tables.join(model.fields, {
    { "biomass", types.positive, required = true, unit = "as the catch", meaning = "B at the start of start_year." },
    {
      "growth_rate",
      types.number { above = 0, max = 5 },
      required = true,
      unit = "per year",
      meaning = "r, the intrinsic rate of growth.",
    },
    { "capacity", types.positive, required = true, unit = "as the catch", meaning = "K, the unfished biomass." },
    { "shape", types.number { above = 0, max = 50 }, default = 1, meaning = "p. The Schaefer model has 1." },
    {
      "process_error",
      types.record {
        { "sd", types.non_negative, required = true, unit = "as the catch", meaning = "Its standard deviation." },
        { "rho", types.correlation, default = 0, meaning = "Its autocorrelation." },
        { "last", types.number(), default = 0, meaning = "Its value in the year before start_year." },
        { "stationary", types.boolean, meaning = "Start the error with its full variance, in place of from `last`." },
      },
      default = { sd = 0 },
      meaning = "Normal error added to each year's production.",
    },
    survey.field {},
    {
      "history",
      types.record {
        { "biomass", past_series, default = {}, meaning = "At the start of each past year." },
        { "catch", past_series, default = {}, meaning = "In each past year." },
      },
      default = {},
      meaning = "The years before start_year, for statistics, rules and figures that look back.",
    },
    changes.field {
      { "biomass", "The starting biomass." },
      { "growth_rate", "r." },
      { "capacity", "K." },
      { "productivity", "The year's surplus production, before its error." },
      { "process_error", "The year's process error." },
    },
  })
)

local targets = {
  biomass = { starting = true },
  growth_rate = {},
  capacity = { lowest = 1e-100 },
  productivity = { lowest = -math.huge },
  process_error = { lowest = -math.huge },
}

function production.target(_, key)
  return targets[key]
end

function production.plan(value, last_year)
  local fields, planned = values.fields(value), { kind = "production", changes = {} }
  for _, key in ipairs { "biomass", "growth_rate", "capacity", "shape" } do
    planned[key] = fields[key]
  end
  planned.process_error = tables.merge(fields.process_error, { process = "process error" })
  for key in pairs(targets) do
    planned.changes[key] = changes.plan(value, last_year, key)
  end
  return planned
end

function production.available(fields)
  return fields.history.biomass
end

function production.past(fields, of)
  if of ~= "fishing_mortality" then
    return fields.history[of] or {}
  end
  local rates = {}
  for year, biomass in pairs(fields.history.biomass) do
    rates[year] = fields.history.catch[year] and biomass > 0 and fields.history.catch[year] / biomass or nil
  end
  return rates
end

function production.reference_points(value)
  local fields = values.fields(value)
  local rate = fields.growth_rate / (fields.shape + 1)
  if rate >= 1 then
    local message = "model '%s' has an Fmsy of %.3g, but its F is catch / biomass and cannot pass 1, "
      .. "so no catch counts as overfishing. Check growth_rate and shape"
    context.warn(message, fields.name, rate)
  end
  local biomass = fields.capacity * (fields.shape + 1) ^ (-1 / fields.shape)
  return {
    msy = { biomass = biomass, fishing_mortality = rate, catch = rate * biomass },
    unfished = { biomass = fields.capacity },
  }
end

function production.at_rest(value)
  return at_rest.stock(values.fields(value))
end

function production.unfished_past(value)
  return at_rest.unfished_past(values.fields(value))
end

return production
