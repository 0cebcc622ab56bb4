-- What a solved XSA reports: its estimates, their errors, and its diagnostics.
local exact = require "shoal.internal.base.math"
local past = require "shoal.internal.assessment.past"
local problems = require "shoal.internal.fit.problem"
local solve = require "shoal.internal.fit.solve"
local survivors = require "shoal.internal.assessment.xsa.survivors"
local tables = require "shoal.internal.base.tables"

local outputs = {}

---The quantities of any past, with XSA's own q and residuals where it used a survey.
---@param plan shoal.XsaPlan
---@param found shoal.XsaSolution
---@param data table the fields of the stock data
---@param settings table
---@return table estimate
---@return shoal.SurveyFit[] fits
function outputs.estimate(plan, found, data, settings)
  local estimate, fits = past.derive(found.state, data, plan.surveys, { mean_f_ages = settings.mean_f_ages })
  for position, series in ipairs(plan.series) do
    local fit, line = fits[tables.find(plan.surveys, series.survey)], found.lines[position]
    fit.q[series.age] = exact.exp(line.log_ratio)
    for index, point in ipairs(series.counted) do
      fit.residuals[point] = line.residuals[index]
    end
  end
  return estimate, fits
end

local function survivor_table(plan, found)
  local by_age = {}
  for age = plan.ages[1], plan.oldest do
    local born, shares = plan.last_year - age, {}
    local pool = found.pools[born]
    for source, weight in pairs(pool.by_source) do
      shares[source] = weight / pool.weight
    end
    by_age[age] = {
      numbers = exact.exp(found.log_survivors[born]),
      internal_se = math.sqrt(1 / pool.weight),
      external_se = pool.count > 1 and math.sqrt(pool.squares / pool.weight / (pool.count - 1)) or 0,
      shares = shares,
    }
  end
  return by_age
end

local step = 1e-6

-- Appends to each quantity's loadings its change for one standard error, from that for one step.
local function add_loadings(rows, base, moved, scale)
  for key, value in next, base do
    rows[key] = rows[key] or {}
    if type(value) == "table" then
      add_loadings(rows[key], value, moved[key], scale)
    else
      table.insert(rows[key], (moved[key] - value) * scale)
    end
  end
end

local function standard_errors(plan, found, by_age, data, settings)
  local function quantities(state)
    return (past.derive(state, data, {}, settings))
  end
  local base, rows, loadings = quantities(found.state), {}, {}
  for age = plan.ages[1], plan.oldest do
    local born, se = plan.last_year - age, math.max(by_age[age].internal_se, by_age[age].external_se)
    local moved = tables.merge(found.log_survivors, { [born] = found.log_survivors[born] + step })
    add_loadings(rows, base, quantities(survivors.rebuild(plan, moved)), se / step)
  end
  local ordered = {}
  local function collect(tree, row)
    for _, key in ipairs(tables.keys(tree)) do
      if type(tree[key]) == "table" then
        collect(tree[key], row[key])
      else
        table.insert(ordered, row[key])
      end
    end
  end
  collect(base, rows)
  local position = 0
  local se = problems.map(base, function(_, label)
    position = position + 1
    loadings[label] = ordered[position]
    return math.sqrt(solve.covariance(ordered[position], ordered[position]))
  end)
  se.q, se.sigma = nil, nil
  return se, loadings
end

local function catchability(plan, found)
  local by_survey = {}
  for position, series in ipairs(plan.series) do
    local line, name = found.lines[position], series.survey.name
    local row = { q = exact.exp(line.log_q), power = line.power, se = math.sqrt(line.variance) }
    by_survey[name] = tables.merge(by_survey[name], { [series.age] = row })
  end
  return by_survey
end

local function indices(plan, fits, lines)
  local by_survey = past.indices(plan.surveys, fits)
  for name, rows in pairs(by_survey) do
    for _, row in ipairs(rows) do
      row.in_fit = (lines[name] or {})[row.age] ~= nil and (plan.taper[row.year] or 0) > 0
    end
  end
  return by_survey
end

local runaway = "run to zero or to infinity, so the data do not fix the stock's size. "
  .. "Try other `flat_from` and `f_shrinkage`, or shoal.assessment.catch_at_age"

local function verdict(found)
  if found.converged then
    return ("converged in %d iterations"):format(found.iterations)
  end
  local trouble = found.change == math.huge and runaway
    or ("still change by %.2g%%. Try more `iterations`, or stronger `f_shrinkage`"):format(100 * found.change)
  local text = "did not converge in %d iterations: the survivors of age %d in %d %s"
  return text:format(found.iterations, found.slowest.age, found.slowest.year, trouble)
end

---@param plan shoal.XsaPlan
---@param found shoal.XsaSolution
---@param data table the fields of the stock data
---@param settings table
---@return table outputs
---@return table loadings by label
function outputs.all(plan, found, data, settings)
  local all = { converged = found.converged, verdict = verdict(found), iterations = found.iterations }
  local fits, loadings
  all.estimate, fits = outputs.estimate(plan, found, data, settings)
  all.survivors, all.catchability = survivor_table(plan, found), catchability(plan, found)
  all.indices = indices(plan, fits, all.catchability)
  all.se, loadings = standard_errors(plan, found, all.survivors, data, settings)
  for name, rows in pairs(all.indices) do
    local squares, count = 0, 0
    for _, row in ipairs(rows) do
      squares, count = squares + (row.in_fit and row.residual * row.residual or 0), count + (row.in_fit and 1 or 0)
    end
    all.estimate.sigma[name] = count > 0 and math.sqrt(squares / count) or nil
  end
  return all, loadings
end

return outputs
