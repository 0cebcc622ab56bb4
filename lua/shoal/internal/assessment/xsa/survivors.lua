-- XSA's iteration (Shepherd 1999; Darby and Flatman 1994). Each cohort's log survivors become the weighted mean of the
-- surveys' estimates of them and of those from shrinkage, and the cohorts are rebuilt, until nothing changes.
local calibrate = require "shoal.internal.assessment.xsa.calibration"
local cohorts = require "shoal.internal.assessment.vpa.cohorts"
local declaration = require("shoal.internal.assessment.xsa.fields").declaration
local equations = require "shoal.internal.assessment.vpa.equations"
local exact = require "shoal.internal.base.math"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local exp, log = exact.exp, exact.log

local survivors = {}

---Sums over a cohort's estimates, which are log departures from its present survivors.
---@class shoal.XsaPool
---@field weight number
---@field sum number
---@field squares number
---@field count integer
---@field by_source table<string, number> weights

---@class shoal.XsaSolution
---@field log_survivors table<integer, number> by year of birth
---@field state shoal.Past
---@field lines shoal.XsaLine[]
---@field pools table<integer, shoal.XsaPool> by year of birth
---@field iterations integer
---@field change number the largest in the last iteration
---@field slowest shoal.XsaCohort the cohort that had it
---@field converged boolean

-- Survivors that have moved this far in logs from their start are running to zero or to infinity.
local starting_f, runaway = 0.5, 25

---@param plan shoal.XsaPlan
---@param log_survivors table<integer, number> by year of birth
---@return shoal.Past
function survivors.rebuild(plan, log_survivors)
  local last, solve = {}, equations[plan.fishing].solve
  for _, cohort in ipairs(plan.cohorts) do
    local year, age = cohort.year, cohort.age
    if age == plan.oldest then
      plan.oldest_f[year] = solve(plan.catch[year][age], plan.m[year][age], exp(log_survivors[cohort.born]))
    else
      last[age + 1] = log_survivors[cohort.born]
    end
  end
  return cohorts(plan, last)
end

local function left_by(plan, catch, f, m)
  return log(catch / equations[plan.fishing].share_caught(f, m)) - f - m
end

---@param plan shoal.XsaPlan
---@return table<integer, number> log_survivors
function survivors.start(plan)
  local start, largest = {}, 0
  for _, cohort in ipairs(plan.cohorts) do
    local catch = plan.catch[cohort.year][cohort.age]
    largest = math.max(largest, catch)
    start[cohort.born] = left_by(plan, catch > 0 and catch or largest, starting_f, plan.m[cohort.year][cohort.age])
  end
  return start
end

local function add(pool, source, departure, weight)
  pool.weight, pool.sum = pool.weight + weight, pool.sum + weight * departure
  pool.squares, pool.count = pool.squares + weight * departure * departure, pool.count + 1
  pool.by_source[source] = (pool.by_source[source] or 0) + weight
end

-- By year of birth and age, exp(-the F still to come): the share of an error in survivors that reaches that age.
local function escapement(plan, f)
  local shares = {}
  for _, cohort in ipairs(plan.cohorts) do
    local born, total, row = cohort.born, 0, {}
    for age = cohort.age, math.max(plan.ages[1], plan.first_year - born), -1 do
      total = total + f[born + age][age]
      row[age] = plan.taper[born + age] > 0 and exp(-total) or 0
    end
    shares[born] = row
  end
  return shares
end

-- An index that does not rise with the numbers says nothing of them.
local function add_surveys(plan, state, logs, pools)
  local lines, escaped = {}, escapement(plan, state.fishing_mortality)
  for position, series in ipairs(plan.series) do
    local line, survey = calibrate(plan, series, state, logs[position], lines[series.plateau]), series.survey
    for index, point in ipairs(line.power > 0 and series.counted or {}) do
      local born, variance = point.year - series.age, math.max(line.variances[index], plan.least_variance)
      local weight = survey.options.weight * plan.taper[point.year] * escaped[born][series.age] / variance
      add(pools[born], survey.name, line.residuals[index] / line.power, weight)
    end
    lines[position] = line
  end
  return lines
end

local function mean_f(plan, f, cohort)
  local total, count = 0, 0
  if cohort.age == plan.oldest then
    for age = math.max(plan.ages[1], cohort.age - plan.mean_f.ages), cohort.age - 1 do
      total, count = total + f[cohort.year][age], count + 1
    end
  else
    for year = math.max(plan.first_year, cohort.year - plan.mean_f.years), cohort.year - 1 do
      total, count = total + f[year][cohort.age], count + 1
    end
  end
  return total / count
end

-- The tapered mean and variance of ln N at the age that the survivors will have.
local function mean_numbers(plan, numbers, age)
  local total, sum, squares = 0, 0, 0
  for year = plan.first_year, plan.last_year do
    local weight, value = plan.taper[year], log(numbers[year][age])
    total, sum, squares = total + weight, sum + weight * value, squares + weight * value * value
  end
  return sum / total, math.max((squares - sum * sum / total) / (total - 1), 1e-12)
end

-- A cohort with no other estimate takes the mean F even without shrinkage.
local function add_shrinkage(plan, state, cohort, present, pool)
  if cohort.to_mean then
    local mean, variance = mean_numbers(plan, state.numbers, cohort.age + 1)
    add(pool, "population shrinkage", mean - present, 1 / variance)
  end
  local catch, f = plan.catch[cohort.year][cohort.age], mean_f(plan, state.fishing_mortality, cohort)
  if catch > 0 and f > 0 and (plan.f_weight > 0 or pool.count == 0) then
    local weight = plan.f_weight > 0 and plan.f_weight or 1 / (plan.mean_f.se * plan.mean_f.se)
    add(pool, "F shrinkage", left_by(plan, catch, f, plan.m[cohort.year][cohort.age]) - present, weight)
  elseif pool.count == 0 then
    local text = "says nothing of the survivors of age %d in %d: no survey value that is used has seen the cohort, "
      .. "and its catch or the mean F is 0. %s"
    local remedy = cohort.age < plan.oldest and "Add that age to population_shrinkage" or "Use other years or ages"
    types.fail(declaration:at("data"), text, cohort.age, cohort.year, remedy)
  end
end

---The cohorts that these survivors give, and all the estimates of them.
---@param plan shoal.XsaPlan
---@param logs number[][] of each series' values
---@param log_survivors table<integer, number>
---@return shoal.XsaSolution
function survivors.weigh(plan, logs, log_survivors)
  local state, pools = survivors.rebuild(plan, log_survivors), {}
  for _, cohort in ipairs(plan.cohorts) do
    pools[cohort.born] = { weight = 0, sum = 0, squares = 0, count = 0, by_source = {} }
  end
  local found = { log_survivors = log_survivors, state = state, pools = pools, change = -1 }
  found.lines = add_surveys(plan, state, logs, pools)
  for _, cohort in ipairs(plan.cohorts) do
    local pool = pools[cohort.born]
    add_shrinkage(plan, state, cohort, log_survivors[cohort.born], pool)
    local change = math.abs(pool.sum / pool.weight)
    if change > found.change or change ~= change then
      found.change, found.slowest = change, cohort
    end
  end
  return found
end

---@param plan shoal.XsaPlan
---@param logs number[][] of each series' values
---@param start table<integer, number> log survivors
---@param limits { iterations: integer, tolerance: number }
---@return shoal.XsaSolution
function survivors.solve(plan, logs, start, limits)
  local present, found = tables.merge(start), nil
  for iteration = 1, limits.iterations do
    found = survivors.weigh(plan, logs, present)
    found.iterations, found.converged = iteration, found.change <= limits.tolerance
    if found.converged then
      break
    end
    present = {}
    for _, cohort in ipairs(plan.cohorts) do
      local born, pool = cohort.born, found.pools[cohort.born]
      present[born] = found.log_survivors[born] + pool.sum / pool.weight
      if math.abs(present[born] - start[born]) > runaway or present[born] ~= present[born] then
        found.slowest, found.change = cohort, math.huge
        return found
      end
    end
  end
  return found
end

return survivors
