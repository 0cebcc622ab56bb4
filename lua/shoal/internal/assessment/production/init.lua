-- The production assessment.
local assessment = require "shoal.internal.assessment"
local doubts = require "shoal.internal.assessment.doubts"
local fields = require "shoal.internal.assessment.production.fields"
local integrated = require "shoal.internal.assessment.production.integrated"
local joint_normal = require "shoal.internal.assessment.joint_normal"
local likelihood = require "shoal.internal.assessment.production.likelihood"
local problems = require "shoal.internal.fit.problem"
local random_effects = require "shoal.internal.assessment.random_effects"
local ranges = require "shoal.internal.base.ranges"
local residuals = require "shoal.internal.model.recruitment.estimate"
local result = require "shoal.internal.fit.result"
local solve = require "shoal.internal.fit.solve"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

---@type shoal.Method
local method = {
  module = "shoal.internal.assessment.production",
  declaration = fields.declaration,
  family = "shoal.internal.model.production",
  tracked = { "biomass", "harvest_rate" },
}

-- The root mean square and lag-1 autocorrelation of the estimated errors, about their assumed mean of zero.
local function summarise_errors(by_year)
  local squares, count = 0, 0
  for _, value in pairs(by_year) do
    squares, count = squares + value ^ 2, count + 1
  end
  return count > 0 and { sd = math.sqrt(squares / count), rho = residuals.autocorrelation(by_year) or 0 } or nil
end

local function find_flaw(outputs, settings)
  if outputs.components.collapse_penalty > 0 then
    return "the fitted stock cannot supply the catches"
  end
  for _, index in ipairs(settings.indices) do
    if not index.sigma and outputs.estimate.sigma[index.name] + index.additional_sd < 1e-4 then
      return ("it fits the index '%s' exactly, so give that a sigma or an additional_sd"):format(index.name)
    end
  end
end

function method.assess(settings)
  local years = fields.check(settings)
  local problem = problems.new(
    { parameters = likelihood.parameters(settings, years), objective = likelihood.objective(settings, years) },
    fields.declaration:at()
  )
  local outputs, details = solve.run(problem, settings)
  local flaw = find_flaw(outputs, settings)
  if flaw then
    outputs.converged, outputs.verdict = false, "did not converge: " .. flaw
  end
  if outputs.components.collapse_penalty == 0 then
    outputs.components.collapse_penalty = nil
  end
  details.cautions = years.integrated and integrated.cautions(settings, outputs) or {}
  random_effects.warn(settings.name, details.cautions)
  for _, working in ipairs(tables.join({ "log_change", "late_deviation" }, integrated.workings)) do
    outputs.estimate[working], outputs.se[working] = nil, nil
  end
  outputs.name, outputs.catch, outputs.indices = settings.name, settings.catch, settings.indices
  outputs.process_error = years.integrated and { sd = outputs.estimate.process_sd, rho = 0 }
    or summarise_errors(outputs.estimate.process_error)
  return assessment.new(method, settings, outputs, tables.merge(details, { years = years }))
end

function method.print(self)
  local estimate, se, years = self.estimate, self.se, values.private(self).years
  result.print_verdict(("The production assessment '%s'"):format(self.name), self)
  local rows = {}
  local function add(label, number, standard_error)
    table.insert(rows, { label, number, standard_error == 0 and "-" or standard_error })
  end
  for _, name in ipairs { "growth_rate", "capacity", "shape", "msy", "biomass_msy", "harvest_rate_msy" } do
    add(name, estimate[name], se[name])
  end
  for _, name in ipairs { "biomass", "depletion" } do
    for _, year in ipairs { years.first, years.last + 1 } do
      add(("%s[%d]"):format(name, year), estimate[name][year], se[name][year])
    end
  end
  if years.integrated then
    add("process_sd", estimate.process_sd, se.process_sd)
  elseif self.process_error then
    add("process_error.sd", self.process_error.sd, "")
    add("process_error.rho", self.process_error.rho, "")
  end
  result.print_rows({ "Quantity", "Estimate", "SE" }, rows)
  local indices = tables.map(self.indices, function(index)
    local name = index.name
    return { name, #tables.keys(index.values), estimate.q[name], estimate.sigma[name], index.additional_sd }
  end)
  result.print_rows({ "Index", "Years", "q", "sigma", "additional_sd" }, indices)
  random_effects.print_cautions(self)
end

-- The last estimated error fades over any later years of the catches.
local function process_error(fit, estimate, last)
  local by_year = estimate.process_error
  local year = table.remove(tables.keys(by_year))
  return tables.merge(
    fit.process_error,
    { sd = estimate.process_sd, last = residuals.fade(by_year[year], fit.process_error.rho, last - year) }
  )
end

function method.doubt(_, model, overrides)
  if not (overrides.capacity or overrides.growth_rate) then
    doubts.production(model)
  end
end

local function model_fields(fit, estimate, last)
  local past_biomass = tables.merge(estimate.biomass)
  past_biomass[last + 1] = nil
  return {
    name = fit.name,
    start_year = last + 1,
    biomass = estimate.biomass[last + 1],
    growth_rate = estimate.growth_rate,
    capacity = estimate.capacity,
    shape = estimate.shape,
    process_error = fit.process_error and process_error(fit, estimate, last),
    tac = { [last] = fit.catch[last] },
    history = { biomass = past_biomass, catch = fit.catch },
    surveys = tables.map(fit.indices, function(index)
      local sigma = math.sqrt(estimate.sigma[index.name] ^ 2 + index.additional_sd ^ 2)
      return { name = index.name, q = estimate.q[index.name], sigma = sigma, past = index.values }
    end),
  }
end

function method.conditioner(self)
  local fit, last = values.fields(self), values.private(self).years.last
  return function(drawn)
    return model_fields(fit, drawn or values.fields(fit.estimate), last)
  end
end

-- The logs of r and K lie along a line where r and K lie along a curve. And a past projected from drawn parameters
-- would often collapse under the real catches. So the biomasses are drawn with them, all as logs.
function method.sampler(self, seed)
  local scales = { process_error = "plain", process_sd = values.private(self).years.integrated and "log" or nil }
  for _, name in ipairs { "biomass", "growth_rate", "capacity", "shape", "q", "sigma" } do
    scales[name] = "log"
  end
  return joint_normal.quantities(self, scales, seed)
end

function method.fits(self)
  local indices = tables.map(values.fields(self).indices, function(index)
    local years, fitted = tables.keys(index.values), {}
    for year = years[1], years[#years] do
      fitted[year] = self.estimate.q[index.name] * self.estimate.biomass[year]
    end
    return { name = index.name, observed = index.values, fitted = fitted }
  end)
  return { indices = indices, ages = {} }
end

function method.last_year(settings)
  return table.remove(tables.keys(settings.catch))
end

function method.peel(settings, last_year)
  local dropped, indices = method.last_year(settings) - last_year, {}
  for _, index in ipairs(settings.indices) do
    local last = math.max(table.remove(tables.keys(index.values)), method.last_year(settings))
    local kept = tables.up_to(index.values, last - dropped)
    indices[#indices + 1] = #tables.keys(kept) > 1 and tables.merge(index, { values = kept }) or nil
  end
  local years = settings.process_error
    and tables.filter(ranges.expand(settings.process_error.years, last_year), function(year)
      return year <= last_year
    end)
  return {
    catch = tables.up_to(settings.catch, last_year),
    indices = indices,
    process_error = years and { years = years },
  }
end

return method
