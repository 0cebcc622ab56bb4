-- Extended survivors analysis.
local bootstrap = require "shoal.internal.assessment.vpa.bootstrap"
local context = require "shoal.internal.base.context"
local declaration = require("shoal.internal.assessment.xsa.fields").declaration
local errors = require "shoal.internal.base.errors"
local inputs = require "shoal.internal.assessment.inputs"
local new_plan = require "shoal.internal.assessment.xsa.plan"
local outputs = require "shoal.internal.assessment.xsa.outputs"
local past = require "shoal.internal.assessment.past"
local print_past = require "shoal.internal.assessment.past.print"
local result = require "shoal.internal.fit.result"
local survivors = require "shoal.internal.assessment.xsa.survivors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

---@type shoal.Method
local method = tables.merge(past.method, {
  module = "shoal.internal.assessment.xsa",
  declaration = declaration,
})

local function observed(plan)
  return tables.map(plan.series, function(series)
    return tables.pluck(series.counted, "log")
  end)
end

local function warn_of_slopes(plan, lines)
  for position, series in ipairs(plan.series) do
    if lines[position].power <= 0 then
      local text = "%sthe survey '%s' does not rise with the numbers at age %d, so XSA gives that age no weight"
      context.warn(text, errors.prefix(errors.place()), series.survey.name, series.age)
    end
  end
end

function method.assess(settings)
  local stock = past.stock(settings)
  local data = inputs.of(stock)
  past.check(settings, data, declaration)
  local plan = new_plan(settings, data)
  local found = survivors.solve(plan, observed(plan), survivors.start(plan), settings)
  warn_of_slopes(plan, found.lines)
  local all, loadings = outputs.all(plan, found, data, settings)
  local details = { loadings = loadings, best = found.log_survivors, estimated = plan.anchored }
  return past.new(method, settings, stock, all, details)
end

local function without_error(plan, fits)
  return tables.map(plan.series, function(series, position)
    return tables.map(series.counted, function(point)
      return point.log - fits[position].residuals[point]
    end)
  end)
end

-- Residuals are resampled within each survey and age, since each has its own error. A refit shrinks survivors that are
-- already shrunk, so it is measured from the refit to values without error.
function method.sampler(self, seed)
  local private, data = values.private(self), inputs.of(self.data)
  local settings = private.settings
  local plan = new_plan(settings, data)
  local lines = survivors.solve(plan, observed(plan), private.best, settings).lines
  local fits = tables.map(plan.series, function(series, position)
    local residuals = {}
    for index, point in ipairs(series.counted) do
      residuals[point] = lines[position].residuals[index]
    end
    return { residuals = residuals }
  end)
  local centre = survivors.solve(plan, without_error(plan, fits), private.best, settings)
  return function(number)
    local logs = bootstrap.resample({ estimated = {}, surveys = plan.series }, fits, seed, number, 0)
    local refit, drawn = survivors.solve(plan, logs, centre.log_survivors, settings), {}
    if not (refit.converged and centre.converged) then
      return nil
    end
    for born, best in pairs(private.best) do
      drawn[born] = best + refit.log_survivors[born] - centre.log_survivors[born]
    end
    return (outputs.estimate(plan, survivors.weigh(plan, logs, drawn), data, settings))
  end
end

local function print_survivors(fit)
  local sources, rows = {}, {}
  for _, row in pairs(fit.survivors) do
    sources = tables.merge(sources, row.shares)
  end
  sources = tables.keys(sources)
  for age, row in pairs(fit.survivors) do
    local cells = { age, row.numbers, ("%.2f"):format(row.internal_se), ("%.2f"):format(row.external_se) }
    for _, source in ipairs(sources) do
      table.insert(cells, row.shares[source] and ("%.0f%%"):format(100 * row.shares[source]) or "")
    end
    table.insert(rows, cells)
  end
  io.write("\nThe last year's survivors, their log standard errors, and the weight of each source.\n")
  result.print_rows(tables.join({ "Age", "Survivors", "internal", "external" }, sources), rows)
end

function method.print(self)
  local fit, rows = values.fields(self), {}
  print(("The XSA '%s' %s"):format(self.name, self.verdict))
  print_past(self)
  for name, by_age in pairs(fit.catchability) do
    for age, line in pairs(by_age) do
      table.insert(rows, { name, age, line.q, ("%.2f"):format(line.power), ("%.2f"):format(line.se) })
    end
  end
  result.print_rows({ "Survey", "Age", "q", "power", "log se" }, rows)
  print_survivors(fit)
end

function method.peel(settings, last_year)
  return { data = settings.data:up_to(last_year) }
end

return method
