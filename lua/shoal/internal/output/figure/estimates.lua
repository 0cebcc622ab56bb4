-- The history of a stock as its assessments estimate it.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"
local figure = require "shoal.internal.output.figure"
local labels = require "shoal.internal.evaluation.labels"
local panels = require "shoal.internal.output.chart.panel"
local svg = require "shoal.internal.output.chart.svg"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

-- Of each list, the first that all the fits have.
local usual = { { "spawning_biomass", "biomass" }, { "mean_f", "fishing_mortality" }, { "recruitment" } }

local function series_of(fit, name)
  local series = values.fields(fit.estimate)[name]
  local year, value = next(type(series) == "table" and series or {})
  return math.type(year) == "integer" and year > at_age.oldest and type(value) == "number" and series or nil
end

local function lacking(fits, name)
  return tables.filter(fits, function(fit)
    return not series_of(fit, name)
  end)[1]
end

local function usual_names(fits)
  local names = {}
  for _, choices in ipairs(usual) do
    names[#names + 1] = tables.filter(choices, function(name)
      return not lacking(fits, name)
    end)[1]
  end
  return names
end

local function interval(series, se)
  return tables.map(tables.keys(series), function(year)
    local value = series[year]
    local factor = value > 0 and se[year] and exact.exp(2 * se[year] / value) or 1
    return { year, value / factor, value * factor }
  end)
end

-- Fits of one stock have one name, so a retrospective's peels are told apart by their last years.
local function legend_names(fits, first_name)
  local names = tables.pluck(fits, "name")
  return #tables.keys(tables.set(names)) == #names and names
    or tables.map(fits, function(fit, position)
      return ("%d: %s, to %d"):format(position, fit.name, table.remove(tables.keys(series_of(fit, first_name))))
    end)
end

---@type shoal.Drawing
return function(fields, at)
  local fits, x = fields.assessments, figure.year_axis()
  local names, banded = fields.of or usual_names(fits), #fits <= 3 and #fits or 1
  local drawn = tables.map(names, function(name)
    local without = lacking(fits, name)
    if without then
      types.fail(types.inside(at, "of"), "has '%s', which '%s' does not estimate by year", name, without.name)
    end
    local panel = panels.new(labels.name(name), x, { label = labels.axis(name, fields.units), zero = true })
    for position, fit in ipairs(fits) do
      local series, se, style = series_of(fit, name), values.fields(fit.se)[name], svg.style(position)
      if se and position <= banded then
        panel:band(interval(series, se), { colour = style.colour, opacity = 0.18 })
      end
      panel:line(figure.points(series), style)
    end
    return panel
  end)
  if not drawn[1] then
    types.fail(types.inside(at, "assessments"), "have no estimate by year in common")
  end
  return {
    title = "The assessed history",
    caption = "A band is a 95% interval, two standard errors of the log either way."
      .. (banded < #fits and " Only the first fit has one." or ""),
    note = labels.note(fits),
    panels = drawn,
    legend = figure.legend(legend_names(fits, names[1]), "line"),
  }
end
