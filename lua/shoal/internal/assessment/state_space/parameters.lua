-- The parameters and random effects of a state-space assessment. They start from a cohort analysis of the catches.
local exact = require "shoal.internal.base.math"
local population = require "shoal.internal.assessment.state_space.population"
local tables = require "shoal.internal.base.tables"

local exp, log = exact.exp, exact.log

-- An sd that the data would take to 0 rests on its bound, where the Hessian can still be factored.
local lowest_log_sd, highest_log_sd = log(0.001), log(10)
local highest_correlation = 0.9999
local first_guess_f = 0.3

local shared_parameters = {
  correlation_factor = { start = 0, lower = -30, upper = 30, spread = 0.3 },
  log_catch_multiplier = { start = 0, spread = 0.2 },
  log_correlation_distance = { start = 0.5, lower = -7, upper = 3, spread = 0.5 },
  log_fishing_sd = { start = log(0.2), lower = lowest_log_sd, upper = highest_log_sd, spread = 0.5 },
  log_power = { start = 0, spread = 0.05 },
  log_process_sd = { start = log(0.2), lower = lowest_log_sd, upper = highest_log_sd, spread = 0.5 },
  log_q = { start = 0, spread = 0.5 },
  log_sigma = { start = log(0.4), upper = highest_log_sd, lower = lowest_log_sd, spread = 0.5 },
  log_variance_power = { start = 0, lower = -7, spread = 0.05 },
}

local function mean(list)
  return exact.sum(list) / #list
end

-- The catch at an age in the nearest year that has one.
local function nearest_catch(layout, year, age)
  local catches = layout.fleets[1].values
  for distance = 0, layout.last - layout.first do
    local found = (catches[year - distance] or {})[age] or (catches[year + distance] or {})[age]
    if found then
      return found
    end
  end
end

-- Pope's approximation where the cohort goes on, and Baranov's equation at an assumed F where it ends.
local function step_back(catch, m, survivors, assumed_f)
  if survivors then
    local numbers = survivors * exp(m) + (catch or 0) * exp(m / 2)
    return numbers, math.max(log(numbers / survivors) - m, 1e-4)
  end
  return catch and catch * (assumed_f + m) / (assumed_f * (1 - exp(-assumed_f - m))), assumed_f
end

local function cohorts(layout, last_f)
  local ages, n, f = layout.ages, {}, {}
  local top = math.min(ages[#ages] - (layout.plus_group and 1 or 0), layout.fleets[1].ages[#layout.fleets[1].ages])
  for year = layout.last, layout.first, -1 do
    local m = layout.inputs.natural_mortality[year]
    n[year], f[year] = {}, {}
    for _, age in ipairs(ages) do
      local survivors = age < top and n[year + 1] and n[year + 1][age + 1] or nil
      local assumed = year == layout.last and last_f[age] or f[year][age - 1] or first_guess_f
      n[year][age], f[year][age] =
        step_back(nearest_catch(layout, year, age), m[age], survivors, math.max(0.02, math.min(assumed, 1.2)))
    end
    for age = ages[1] + 1, ages[#ages] do -- ages that were never caught follow from their neighbours
      n[year][age] = n[year][age] or n[year][age - 1] and n[year][age - 1] * exp(-m[age] - first_guess_f)
    end
    for age = ages[#ages] - 1, ages[1], -1 do
      n[year][age] = n[year][age] or n[year][age + 1] * exp(m[age])
    end
  end
  return n, f
end

-- The second pass takes the last year's F from some years before it, where the first has begun to converge.
local function start_states(layout)
  local _, first_pass = cohorts(layout, {})
  local n, f = cohorts(layout, first_pass[math.max(layout.last - 5, layout.first)])
  local log_numbers, log_f = {}, {}
  for year = layout.first, layout.last do
    for age, key in pairs(layout.numbers_key[year]) do
      log_numbers[key] = log(n[year][age])
    end
    for _, group in ipairs(layout.fishing) do
      log_f[group.keys[year]] = log(math.min(f[year][group.ages[1]], 2))
    end
  end
  return { log_numbers = log_numbers, log_f = log_f }
end

local function start_observations(parameters, layout, stock)
  local ratios, missing = {}, {}
  for _, fleet in ipairs(layout.fleets) do
    for _, row in ipairs(fleet.rows) do
      for _, cell in ipairs(row.cells) do
        local q = fleet.q[cell.age]
        if cell.missing then
          missing[cell.missing] = 0
        elseif q then
          local seen = population.log_seen(layout, fleet, stock[row.year], cell.age, layout.inputs)
          ratios[q.key] = ratios[q.key] or {}
          table.insert(ratios[q.key], layout.inputs.observed[fleet.name][row.year][cell.age] - seen)
        end
      end
    end
  end
  for key, list in pairs(ratios) do
    parameters.log_q.start[key] = mean(list)
  end
  parameters.missing_error = next(missing) and { start = missing, random = true } or nil
end

-- Under a link, log_sigma is the log of a squared cv at an expected value of 1, and may be far from any sd.
local function free_linked(parameter, pool)
  parameter.lower, parameter.upper = {}, {}
  for _, shared in pairs(pool) do
    parameter.lower[shared.key] = shared.is_linked and -50 or lowest_log_sd
    parameter.upper[shared.key] = shared.is_linked and 50 or highest_log_sd
    parameter.start[shared.key] = parameter.start[shared.key] * (shared.is_linked and 2 or 1)
  end
end

local function add_shared(parameters, layout)
  for name, pool in pairs(layout.pools) do
    local start = {}
    for _, shared in pairs(pool) do
      start[shared.key] = shared_parameters[name].start
    end
    parameters[name] = next(start) and tables.merge(shared_parameters[name], { start = start }) or nil
  end
  parameters.log_process_sd.start[layout.process_sd[layout.ages[1]].key] = log(0.6)
  if parameters.log_sigma then
    free_linked(parameters.log_sigma, layout.pools.log_sigma)
  end
end

local function atanh(x)
  return 0.5 * log((1 + x) / (1 - x))
end

-- Equal correlations among n cannot be below -1 / (n - 1).
local function fishing_correlation(layout)
  local lowest = -highest_correlation / (layout.fishing_correlation == "equal" and #layout.fishing - 1 or 1)
  return { start = 1, lower = atanh(lowest), upper = atanh(highest_correlation), spread = 0.5 }
end

-- The curve starts through the mean log recruits and spawners, with b S = 1 there.
local function add_curve(parameters, layout, stock)
  local recruits, spawners, form = {}, {}, layout.recruitment
  for _, now in pairs(stock) do
    table.insert(recruits, now.log_n[layout.ages[1]])
    table.insert(spawners, log(now.spawning_biomass))
  end
  local log_a, log_b = mean(recruits), -mean(spawners)
  if form ~= "constant" then
    log_a = log_a + log_b + (form == "ricker" and 1 or log(2))
    parameters.log_recruitment_b = { start = log_b, lower = log_b - 7, upper = log_b + 7, spread = 1 }
  end
  parameters.log_recruitment_a = { start = log_a, spread = 0.5 }
end

---@param layout shoal.StateSpaceLayout
---@return table parameters as shoal.fit takes them
return function(layout)
  local states = start_states(layout)
  local stock = population.years(layout, states, layout.inputs)
  local parameters = {
    log_numbers = { start = states.log_numbers, random = true },
    log_f = { start = states.log_f, random = true },
    atanh_fishing_correlation = layout.fishing_correlation ~= "independent" and fishing_correlation(layout) or nil,
  }
  add_shared(parameters, layout)
  start_observations(parameters, layout, stock)
  if layout.recruitment ~= "random_walk" then
    add_curve(parameters, layout, stock)
  end
  return parameters
end
