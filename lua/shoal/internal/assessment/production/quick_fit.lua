-- The production likelihood, minimised many times over. Data of the same layout share one tape. The result depends
-- only on the arguments, never on the fits made before it: no search reuses another's curvature.
local likelihood = require "shoal.internal.assessment.production.likelihood"
local problems = require "shoal.internal.fit.problem"
local tables = require "shoal.internal.base.tables"

local most_tapes, iterations = 200, 200

-- Capacity is in units of the largest catch, as are all amounts on a tape, so that its bounds suit any data.
local cold_starts = {
  { growth_rate = 0.3, capacity = 20 },
  { growth_rate = 0.1, capacity = 60 },
  { growth_rate = 0.8, capacity = 8 },
}

local recorded, recorded_count = {}, 0

local function layout_of(data, settings)
  local parts = { data.first, data.last }
  for _, name in ipairs { "growth_rate", "shape", "initial_depletion", "additional_sd" } do
    table.insert(parts, ("%q"):format(settings[name]))
  end
  for _, index in ipairs(data.indices) do
    table.insert(parts, "[" .. table.concat(tables.keys(index.values), " ") .. "]")
  end
  return table.concat(parts, " ")
end

local function record(data, settings, inputs)
  local years = { first = data.first, last = data.last, observed = {}, unobserved = {} }
  local function objective(p, traced)
    local indices = {}
    for position, values in ipairs(traced.indices) do
      indices[position] = { name = position, values = values, additional_sd = settings.additional_sd }
    end
    local model = { shape = settings.shape, catch = traced.catch, indices = indices }
    local terms, derived = likelihood.objective(model, years)(p)
    local wanted = { biomass = derived.biomass[data.last + 1], msy = derived.msy }
    wanted.biomass_msy, wanted.harvest_rate_msy = derived.biomass_msy, derived.harvest_rate_msy
    return terms, wanted
  end
  local parameters = likelihood.parameters(tables.merge(settings, { catch = { 1 } }), years)
  return problems.new { parameters = parameters, objective = objective, data = inputs }
end

local function problem_for(data, settings, inputs)
  local layout = layout_of(data, settings)
  if not recorded[layout] then
    if recorded_count == most_tapes then
      recorded, recorded_count = {}, 0
    end
    recorded[layout], recorded_count = record(data, settings, inputs), recorded_count + 1
  end
  recorded[layout]:set(inputs)
  return recorded[layout]
end

-- Returns nothing unless the search converges inside the bounds, on a stock that can supply the catches.
local function search(problem, from)
  local start = tables.map(problem.elements, function(element)
    local given = element.phase < math.huge and from[element.name]
    return given and math.min(math.max(given, element.lower), element.upper) or element.start
  end)
  local x, verdict = problem:minimise(start, { iterations = iterations })
  for position, element in ipairs(problem.elements) do
    if element.phase < math.huge and (x[position] <= element.lower or x[position] >= element.upper) then
      return nil
    end
  end
  local fit, components = problem:values(x)
  return verdict.converged and components.collapse_penalty == 0 and fit or nil, verdict.objective
end

local function search_cold(problem)
  local best, lowest = nil, math.huge
  for _, start in ipairs(cold_starts) do
    local fit, objective = search(problem, start)
    if fit and objective < lowest then
      best, lowest = fit, objective
    end
  end
  return best
end

---@param data { first: integer, last: integer, catch: table<integer, number>, indices: table[] }
---@param settings table `growth_rate`, `shape`, `initial_depletion` and `additional_sd`
---@param earlier? table an earlier result, to start from
---@return table<string, number>? fit the parameters, the MSY points and the biomass after the last catch
return function(data, settings, earlier)
  local unit, catch = likelihood.largest_catch(data), {}
  if unit == 0 then
    return nil
  end
  for year = data.first, data.last do
    catch[year] = data.catch[year] / unit
  end
  local problem = problem_for(data, settings, { catch = catch, indices = tables.pluck(data.indices, "values") })
  local fit = earlier and search(problem, tables.merge(earlier, { capacity = earlier.capacity / unit }))
    or search_cold(problem)
  for _, amount in ipairs(fit and { "biomass", "capacity", "msy", "biomass_msy" } or {}) do
    fit[amount] = fit[amount] * unit
  end
  return fit
end
