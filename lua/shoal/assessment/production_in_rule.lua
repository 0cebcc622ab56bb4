-- The production assessment inside a rule: fitted again, at each decision, to what one replicate has seen.
local errors = require "shoal.internal.base.errors"
local quick_fit = require "shoal.internal.assessment.production.quick_fit"
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local fewest_values = 3 -- q and sigma take two

local estimable = types.or_estimate(types.positive)

local declaration = registry.declare {
  name = "shoal.assessment.production_in_rule",
  summary = "Fits a production model without process error to a rule's catches and surveys. Gives nil if the fit fails.",
  fields = {
    { "now", types.anything, required = true, meaning = "The rule's `now`. Its memory keeps the `production_start`." },
    { "surveys", types.list(types.name), meaning = "The surveys to fit. By default, all of them." },
    { "growth_rate", estimable, default = "estimate", unit = "per year", meaning = "r. A number fixes it." },
    { "shape", estimable, default = 1, meaning = "p in the production r/p B (1 - (B/K)^p). 1 is Schaefer's." },
    { "initial_depletion", estimable, default = 1, meaning = "Biomass over K in the year of the first catch." },
    {
      "additional_sd",
      types.positive,
      default = 0.05,
      meaning = "Its square is added to each survey's estimated variance, so that none can be fitted exactly.",
    },
  },
  returns = "table?",
  outputs = {
    { "biomass", types.non_negative, meaning = "At the start of now.year. TACs stand for the catches not yet known." },
    { "growth_rate", types.positive, meaning = "r." },
    { "capacity", types.positive, meaning = "K." },
    { "msy", types.positive, meaning = "The maximum sustainable yield." },
    { "biomass_msy", types.positive, meaning = "The biomass that gives it." },
    { "harvest_rate_msy", types.positive, meaning = "Their ratio." },
  },
}

local function span_of(catches)
  local years = tables.keys(catches)
  if #years == 0 then
    errors.raise("a production fit needs past catches: give the model `history.catch`, or give advice `catches`")
  end
  for position = 2, #years do
    if years[position] ~= years[position - 1] + 1 then
      errors.raise("a production fit needs every year's catch, but %d has none", years[position - 1] + 1)
    end
  end
  return years[1], years[#years]
end

-- The values above zero, in the years for which the catches give a biomass. A survey whose latest value is zero is
-- left out: its earlier values alone would hide a collapse.
local function usable_indices(now, names, first, last)
  local indices = {}
  for _, name in ipairs(names) do
    local seen, usable, count, latest = now:index(name), {}, 0, 0
    for year = first, last + 1 do
      latest = seen[year] or latest
      if (seen[year] or 0) > 0 then
        usable[year], count = seen[year], count + 1
      end
    end
    indices[#indices + 1] = count >= fewest_values and latest > 0 and { name = name, values = usable } or nil
  end
  return indices
end

local function project(fit, now, from)
  local biomass, tacs = fit.biomass, from < now.year and now:tacs()
  for year = from, now.year - 1 do
    local catch = tacs[year] or errors.raise("a production fit needs the catch or the TAC of %d", year)
    local production = fit.growth_rate / fit.shape * biomass * (1 - (biomass / fit.capacity) ^ fit.shape)
    biomass = math.max(0, biomass + production - catch)
  end
  return biomass
end

---@param input table
---@return table<string, number>?
return function(input)
  local settings = declaration:check(input)
  local now = input.now
  if type(now) ~= "table" or not rawget(now, "year") then
    types.fail(declaration:at("now"), "must be the `now` that the rule was given")
  end
  local catches = now:catches()
  local first, last = span_of(catches)
  local indices = usable_indices(now, settings.surveys or now:surveys(), first, last)
  local data = { first = first, last = last, catch = catches, indices = indices }
  local fit = indices[1] and quick_fit(data, settings, now.memory.production_start)
  if not fit then
    return nil
  end
  now.memory.production_start = fit
  local outputs = tables.merge(fit, { biomass = project(fit, now, last + 1) })
  outputs.shape, outputs.initial_depletion = nil, nil
  return outputs
end
