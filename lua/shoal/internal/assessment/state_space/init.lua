-- The state-space assessment of Nielsen and Berg (2014), with numbers and F at age as random effects.
local assessment = require "shoal.internal.assessment"
local declaration = require "shoal.internal.assessment.state_space.fields"
local draws = require "shoal.internal.assessment.state_space.draws"
local heavy_tails = require "shoal.internal.assessment.state_space.heavy_tails"
local layouts = require "shoal.internal.assessment.state_space.layout"
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local one_step_ahead = require "shoal.internal.assessment.state_space.one_step_ahead"
local operating_model = require "shoal.internal.assessment.state_space.operating_model"
local outputs = require "shoal.internal.assessment.state_space.outputs"
local parameters_of = require "shoal.internal.assessment.state_space.parameters"
local peel = require "shoal.internal.assessment.state_space.peel"
local problems = require "shoal.internal.fit.problem"
local refit = require "shoal.internal.assessment.state_space.refit"
local sam_configuration = require "shoal.internal.assessment.state_space.sam_configuration"
local solve = require "shoal.internal.fit.solve"
local sparse_data = require "shoal.internal.assessment.state_space.sparse_data"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

---@type shoal.Method
local method = {
  module = "shoal.internal.assessment.state_space",
  declaration = declaration,
  family = "shoal.internal.model.age_structured",
  tracked = { "spawning_biomass", "mean_f", "recruitment" },
  members = 200,
  print = require "shoal.internal.assessment.state_space.print",
  fits = require "shoal.internal.assessment.state_space.fits",
  doubt = require "shoal.internal.assessment.state_space.doubt",
}

-- The configuration's settings, under those given beside it.
local function configured(settings)
  local read = sam_configuration(settings.sam_configuration, values.fields(settings.data))
  local merged = tables.merge(read, settings, { surveys = tables.merge(read.surveys) })
  for _, name in ipairs { "fishing", "recruitment", "catch" } do
    merged[name] = tables.merge(read[name], settings[name])
  end
  for name, survey in pairs(settings.surveys) do
    merged.surveys[name] = tables.merge(read.surveys[name], survey)
  end
  return merged
end

---@param settings table checked against the declaration
---@return shoal.StateSpaceLayout
function method.layout(settings)
  return layouts.new(settings.sam_configuration and configured(settings) or settings)
end

---The objective on a tape. `:set(other.inputs)` gives it the data of another layout with the same years and gaps.
---@param layout shoal.StateSpaceLayout
---@param parameters? table by default, started from a cohort analysis
---@return shoal.Problem
function method.record(layout, parameters)
  local function objective(p, inputs)
    return likelihood.evaluate(layout, p, inputs)
  end
  local input = { parameters = parameters or parameters_of(layout), objective = objective, data = layout.inputs }
  return problems.new(input, declaration:at())
end

-- From the start that `adjust` sets, if any, and failing that from the cohort analysis.
local function search(layout, settings, adjust)
  local parameters = parameters_of(layout)
  if adjust then
    adjust(parameters)
  end
  local problem = method.record(layout, parameters)
  local fit, details = solve.run(problem, settings, "packed")
  details.curvature = fit.converged and problem:curvature() or nil
  if adjust and not fit.converged then
    return search(layout, settings)
  end
  return fit, details, parameters
end

local function choose_start(layout, settings, near)
  if near then
    return function(parameters)
      peel.start_from(parameters, values.private(near).best)
    end
  elseif heavy_tails.are_in(layout) and settings.starts == 1 then
    heavy_tails.warn()
    return settings.sam_configuration and heavy_tails.start_as_sam
  end
end

function method.assess_near(given, near)
  local settings = sparse_data.without_short_surveys(given)
  local layout = method.layout(settings)
  local fit, details, parameters = search(layout, settings, choose_start(layout, settings, near))
  details.best = {} -- the parameters and random effects, by name and key
  for name, parameter in pairs(parameters) do
    details.best[name] = fit.estimate[name]
    if parameter.random then
      fit.estimate[name], fit.se[name] = nil, nil
    end
  end
  outputs.add_intervals(fit)
  outputs.add_fits(fit, layout, details.best)
  fit.name, fit.note, fit.data = settings.name or layout.data.name, layout.data.note, settings.data
  return assessment.new(method, settings, fit, details)
end

function method.assess(settings)
  return method.assess_near(settings)
end

function method.refit(self, changes, warm)
  return refit(method, self, changes.data, warm)
end

local function layout_of(self)
  return method.layout(values.private(self).settings)
end

function method.conditioner(self, overrides)
  return operating_model(self, layout_of(self), overrides)
end

function method.sampler(self, seed)
  local layout = layout_of(self)
  return draws(self, layout, method.record(layout), seed)
end

function method.one_step_ahead(self)
  return one_step_ahead(layout_of(self), values.private(self).best)
end

function method.peel(settings, last_year)
  return peel.changes(method.layout(settings).settings, last_year)
end

function method.last_year(settings)
  return settings.data.last_year
end

return method
