-- The production assessment inside a rule: fitted again, at each decision, to what one replicate has seen.
local errors = require "shoal.internal.base.errors"
local quick_fit = require "shoal.internal.assessment.production.quick_fit"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local fewest_values = 3 -- q and sigma take two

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

---@param settings table
---@param at shoal.At
---@return table<string, number>?
return function(settings, at)
  local now = settings.now
  if type(now) ~= "table" or not rawget(now, "year") then
    types.fail(types.inside(at, "now"), "must be the `now` that the rule was given")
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
