-- The state-space fit at a decision: without standard errors, from the last fit, on a recording that replicates share.
local exact = require "shoal.internal.base.math"
local layouts = require "shoal.internal.assessment.state_space.layout"
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local parameters = require "shoal.internal.fit.parameters"
local parameters_of = require "shoal.internal.assessment.state_space.parameters"
local problems = require "shoal.internal.fit.problem"
local ranges = require "shoal.internal.base.ranges"
local sparse_data = require "shoal.internal.assessment.state_space.sparse_data"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local exp = exact.exp

local tolerance = 0.01 -- of the last Newton step, in standard errors
local warm_iterations, most_recordings = 200, 64

-- By assessment: its settings with any model.cfg applied, and its recordings by shape. A recording holds nothing of
-- the data that it was made from, so it does not matter which replicate came first.
local kept = setmetatable({}, { __mode = "k" })

local function add_gaps(parts, by_year, ages)
  for _, year in ipairs(tables.keys(by_year)) do
    local row = by_year[year]
    parts[#parts + 1] = year
    for _, age in ipairs(ages or {}) do
      parts[#parts + 1] = (row[age] or 0) <= 0 and -age - 1 or nil
    end
    parts[#parts + 1] = not ages and row <= 0 and "zero" or nil
  end
end

-- All that decides a recording, but for the settings.
local function shape_of(data)
  local ages = ranges.expand(data.ages)
  local parts = { ages[1], #ages, data.first_year, data.last_year, tostring(data.plus_group) }
  parts[#parts + 1] = data.before_spawning and "spawns later"
  add_gaps(parts, data.catch_numbers, ages)
  for _, survey in ipairs(data.surveys) do
    parts[#parts + 1] = ("%q %a %s %s %s"):format(
      survey.name,
      survey.month,
      survey.of,
      survey.plus_group,
      not survey.weight
    )
    add_gaps(parts, survey.index)
    parts[#parts + 1] = "at age"
    add_gaps(parts, survey.numbers, ages)
  end
  return table.concat(parts, " ")
end

local function record(settings, best)
  local layout = layouts.new(sparse_data.without_short_surveys(settings))
  local declared = parameters_of(layout)
  if declared.log_recruitment_b then -- whose bounds would otherwise follow these data
    local start = best.log_recruitment_b
    declared.log_recruitment_b = { start = start, lower = start - 7, upper = start + 7 }
  end
  local function objective(p, inputs)
    return (likelihood.evaluate(layout, p, inputs))
  end
  local problem = problems.new { parameters = declared, objective = objective, data = layout.inputs }
  local labels = tables.map(problem.searched, function(position)
    return problem.elements[position].label
  end)
  return { layout = layout, problem = problem, labels = table.concat(labels, "\n") }
end

local function recording_for(own, data, best)
  local shape = shape_of(values.fields(data))
  if not own.recordings[shape] then
    local surveys = {}
    for _, survey in ipairs(values.fields(data).surveys) do
      surveys[survey.name] = own.settings.surveys[survey.name]
    end
    if own.count == most_recordings then
      own.recordings, own.count = {}, 0
    end
    own.recordings[shape] = record(tables.merge(own.settings, { data = data, surveys = surveys }), best)
    own.count = own.count + 1
  end
  return own.recordings[shape]
end

-- Years that the last fit lacks have its last F, its last recruits and its survivors.
local function extend(layout, last)
  local numbers, f = tables.merge(last.log_numbers), tables.merge(last.log_f)
  for year = layout.first + 1, layout.last do
    local keys, before = layout.numbers_key[year], layout.numbers_key[year - 1]
    for position, age in
      ipairs(not numbers[keys[layout.ages[1]]] and numbers[before[layout.ages[1]]] and layout.ages or {})
    do
      local source = position > 1 and position < #layout.ages and age - 1 or age
      local group = layout.fishing_group[source]
      local z = layout.inputs.natural_mortality[year - 1][source] + (group and exp(f[group.keys[year - 1]]) or 0)
      numbers[keys[age]] = numbers[before[source]] - (source < age and z or 0)
    end
    for _, group in ipairs(layout.fishing) do
      f[group.keys[year]] = f[group.keys[year]] or f[group.keys[year - 1]]
    end
  end
  return tables.merge(last, { log_numbers = numbers, log_f = f, missing_error = last.missing_error or {} })
end

-- Nil if `known` lacks any element.
local function start_from(problem, known)
  local x = {}
  for position, element in ipairs(problem.elements) do
    local value = known[element.name]
    value = value and element.key and (value[element.key] or element.name == "missing_error" and 0) or value
    if type(value) ~= "number" then
      return nil
    end
    x[position] = math.max(element.lower, math.min(value, element.upper))
  end
  return x
end

local function search(recording, layout, warm)
  local problem = recording.problem
  local start = warm.labels == recording.labels and start_from(problem, extend(layout, warm.best))
  if start then
    local options = { curvature = warm.curvature, quick = true, tolerance = tolerance, iterations = warm_iterations }
    local x, verdict = problem:minimise(start, options)
    if verdict.converged then
      return x
    end
  end
  local cold = {}
  for name, parameter in pairs(parameters_of(layout)) do
    cold[name] = parameter.start
  end
  local x, verdict = problem:minimise(start_from(problem, cold), { iterations = layout.settings.iterations })
  return verdict.converged and x or nil
end

local function past_of(layout, best)
  local past = { numbers = {}, fishing_mortality = {}, mean_f_ages = layout.mean_f_ages }
  for year = layout.first, layout.last do
    local numbers, f = {}, {}
    for _, age in ipairs(layout.ages) do
      local group = layout.fishing_group[age]
      numbers[age] = exp(best.log_numbers[layout.numbers_key[year][age]])
      f[age] = group and exp(best.log_f[group.keys[year]]) or 0
    end
    past.numbers[year], past.fishing_mortality[year] = numbers, f
  end
  return past
end

---A search that fails from the warm start is tried again from a cold one.
---@param method shoal.Method
---@param base shoal.Assessment
---@param data shoal.StockData
---@param warm? table from an earlier result
---@return shoal.Refitted? past
---@return string? reason why there is none
return function(method, base, data, warm)
  local private = values.private(base)
  kept[base] = kept[base] or { settings = method.layout(private.settings).settings, recordings = {}, count = 0 }
  local recording = recording_for(kept[base], data, private.best)
  local layout = layouts.with_data(recording.layout, values.fields(data))
  recording.problem:set(layout.inputs)
  warm = warm or { best = private.best, curvature = private.curvature, labels = table.concat(private.estimated, "\n") }
  local x = search(recording, layout, warm)
  if not x then
    return nil, "did not converge"
  end
  local best = parameters.by_name(recording.problem.elements, x)
  local next_start = { best = best, curvature = recording.problem:curvature(), labels = recording.labels }
  return tables.merge(past_of(layout, best), { warm = next_start, plus_group = layout.plus_group })
end
