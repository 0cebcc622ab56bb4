-- One-step-ahead residuals (Thygesen et al. 2017), of the model made linear at its estimated states. Within a year the
-- catch comes first, then each survey, from the youngest age to the oldest. Heavy tails are ignored.
local exact = require "shoal.internal.base.math"
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local population = require "shoal.internal.assessment.state_space.population"
local recursive_residuals = require "shoal.internal.fit.recursive_residuals"
local tables = require "shoal.internal.base.tables"

local step = 1e-6 -- of a log state

local function add_process(add, layout, p, stock, year)
  local steps = tables.map(layout.fishing, function(group)
    return (p.log_f[group.keys[year]] - p.log_f[group.keys[year - 1]]) / exact.exp(p.log_fishing_sd[group.sd.key])
  end)
  for _, white in ipairs(likelihood.fishing_correlation(layout, p).whiten(steps)) do
    add(white, year)
  end
  for _, age in ipairs(layout.ages) do
    local error = stock[year].log_n[age] - population.expected_log_numbers(layout, p, stock, year, age)
    add(error / exact.exp(p.log_process_sd[layout.process_sd[age].key]), year)
  end
end

-- The sds are those of the estimate, even where they follow the stock.
local function add_observations(add, layout, p, now, fleet, row, sds)
  local errors, ages = {}, {}
  for _, cell in ipairs(row.cells) do
    if not cell.missing then
      local mean, log_sd = likelihood.expected(layout, p, layout.inputs, fleet, now, cell)
      sds[cell] = sds[cell] or exact.exp(log_sd)
      table.insert(errors, (layout.inputs.observed[fleet.name][row.year][cell.age] - mean) / sds[cell])
      table.insert(ages, cell.age)
    end
  end
  for position, white in ipairs(ages[1] and likelihood.correlation(fleet, p, ages).whiten(errors) or {}) do
    add(white, row.year, fleet.name, ages[position])
  end
end

-- Every error of the model, made independent and of unit variance, in order of time.
local function unit_errors(layout, p, sds)
  local list, stock = {}, population.years(layout, p, layout.inputs)
  local function add(value, year, fleet, age)
    list[#list + 1] = { value = value, year = year, fleet = fleet, age = age, slopes = {} }
  end
  for year = layout.first, layout.last do
    if year > layout.first then
      add_process(add, layout, p, stock, year)
    end
    for _, fleet in ipairs(layout.fleets) do
      for _, row in ipairs(fleet.rows) do
        if row.year == year then
          add_observations(add, layout, p, stock[year], fleet, row, sds)
        end
      end
    end
  end
  return list
end

-- An error depends on the states of at most `reach` years, so one state is moved in every such span at once.
local function add_slopes(equations, layout, p, sds, state, offset, reach)
  local moved = tables.merge(p, { log_numbers = tables.merge(p.log_numbers), log_f = tables.merge(p.log_f) })
  local group, count = layout.fishing[state], #layout.fishing + #layout.ages
  for year = layout.first + offset, layout.last, reach do
    local name = group and "log_f" or "log_numbers"
    local key = group and group.keys[year] or layout.numbers_key[year][layout.ages[state - #layout.fishing]]
    moved[name][key] = p[name][key] + step
  end
  for index, error in ipairs(unit_errors(layout, moved, sds)) do
    local equation = equations[index]
    local elapsed = error.year - layout.first - (error.year - layout.first - offset) % reach
    if error.value ~= equation.value then
      equation.slopes[elapsed * count + state] = (equation.value - error.value) / step
    end
  end
end

---@param layout shoal.StateSpaceLayout
---@param p table the estimated parameters and states
---@return { name: string, by_year: table }[] for each fleet with ages; none where earlier data give no forecast
return function(layout, p)
  local sds, by_fleet, list, reach = {}, {}, {}, p.log_recruitment_b and math.max(layout.ages[1], 1) + 1 or 2
  local equations = unit_errors(layout, p, sds)
  for state = 1, #layout.fishing + #layout.ages do
    for offset = 0, reach - 1 do
      add_slopes(equations, layout, p, sds, state, offset, reach)
    end
  end
  for _, fleet in ipairs(layout.fleets) do
    by_fleet[fleet.name] = {}
    list[#list + 1] = fleet.kind ~= "index" and { name = fleet.name, by_year = by_fleet[fleet.name] } or nil
  end
  for index, residual in ipairs(recursive_residuals(equations)) do
    local equation = equations[index]
    local rows = residual and by_fleet[equation.fleet]
    if rows then
      rows[equation.year] = tables.merge(rows[equation.year], { [equation.age] = residual })
    end
  end
  return list
end
