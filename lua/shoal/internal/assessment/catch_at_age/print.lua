-- The printed summary of a catch-at-age assessment.
local maths = require "shoal.internal.base.math"
local random_effects = require "shoal.internal.assessment.random_effects"
local result = require "shoal.internal.fit.result"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local function two_places(number)
  return number and ("%.2f"):format(number) or "-"
end

local function print_quantities(estimate, cv)
  local rows = {}
  for _, name in ipairs {
    "unfished_spawners",
    "unfished_recruits",
    "steepness",
    "initial_fishing_mortality",
    "recruitment_sigma",
    "selectivity_sd",
  } do
    rows[#rows + 1] = estimate[name] and { name, estimate[name], two_places(cv[name]) }
  end
  for _, group in ipairs { "survey_selectivity_sd", "recruitment_curve", "msy" } do
    for name, number in pairs(estimate[group] or {}) do
      table.insert(rows, { group .. "." .. name, number, two_places(cv[group][name]) })
    end
  end
  local residuals = tables.map(tables.keys(estimate.recruitment_residual), function(year)
    return estimate.recruitment_residual[year] ^ 2
  end)
  table.insert(rows, { "rms of recruitment_residual", math.sqrt(maths.sum(residuals) / #residuals), "-" })
  result.print_rows({ "Quantity", "Estimate", "CV" }, rows)
end

-- The first year, every tenth and the last five.
local function print_years(estimate, cv)
  local years, rows = tables.keys(estimate.biomass), {}
  local names = { "spawning_biomass", "biomass", "recruitment", "fishing_mortality", estimate.mean_f and "mean_f" }
  for position, year in ipairs(years) do
    local row = { tostring(year) }
    for _, name in ipairs(names) do
      row = tables.join(row, { estimate[name][year] or "-", two_places(cv[name][year]) })
    end
    rows[#rows + 1] = (position == 1 or year % 10 == 0 or position > #years - 5) and row or nil
  end
  local columns = { "Year", "Spawners", "CV", "Biomass", "CV", "Recruits", "CV", "F", "CV" }
  result.print_rows(tables.join(columns, estimate.mean_f and { "Mean F", "CV" }), rows)
end

local function mean_sigma(fit)
  return fit and fit.sigma and ("%.3f"):format(maths.sum(fit.sigma) / #tables.keys(fit.sigma)) or "-"
end

local function print_fits(fit, estimate)
  local rows = { { "Fishery", #tables.keys(fit.catch_fit.observed), "-", "-", mean_sigma(fit.catch_composition_fit) } }
  for name, index in pairs(fit.index_fit) do
    local years, sigma = #tables.keys(index.observed), two_places(estimate.sigma[name])
    table.insert(rows, { name, years, estimate.q[name], sigma, mean_sigma(fit.survey_composition_fit[name]) })
  end
  result.print_rows({ "Source", "Years", "q", "Index sigma", "Mean composition sigma" }, rows)
end

local function print_selectivities(estimate)
  local columns, curves, rows = { "Selectivity" }, {}, {}
  for _, group in ipairs { estimate.selectivity, estimate.survey_selectivity } do
    for key, curve in pairs(group) do
      table.insert(columns, type(key) == "number" and key .. "-" or key)
      table.insert(curves, curve)
    end
  end
  for age in pairs(curves[1]) do
    table.insert(rows, tables.join({ "age " .. age }, tables.map(tables.pluck(curves, age), two_places)))
  end
  result.print_rows(columns, rows)
end

---@param self shoal.Assessment
return function(self)
  local fit = values.fields(self)
  local estimate = values.fields(fit.estimate)
  result.print_verdict(("The catch-at-age assessment '%s'"):format(fit.name), self)
  print_quantities(estimate, fit.cv)
  print_years(estimate, fit.cv)
  print_fits(fit, estimate)
  print_selectivities(estimate)
  random_effects.print_cautions(self)
end
