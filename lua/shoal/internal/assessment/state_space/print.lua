-- The printed summary of a state-space assessment.
local groups = require "shoal.internal.assessment.state_space.groups"
local result = require "shoal.internal.fit.result"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local function two_places(number)
  return ("%.2f"):format(number)
end

-- The first year, every tenth and the last five.
local function print_years(fit, estimate)
  local years, rows = tables.keys(estimate.spawning_biomass), {}
  for position, year in ipairs(years) do
    local row = { year > fit.data.last_year and year .. "*" or tostring(year) }
    for _, name in ipairs { "spawning_biomass", "mean_f", "recruitment" } do
      for _, source in ipairs { estimate, fit.lower, fit.upper } do
        table.insert(row, name == "mean_f" and ("%.3f"):format(source[name][year]) or source[name][year])
      end
    end
    rows[#rows + 1] = (position == 1 or year % 10 == 0 or position > #years - 5) and row or nil
  end
  result.print_rows({ "Year", "Spawners", "low", "high", "Mean F", "low", "high", "Recruits", "low", "high" }, rows)
  local has_late_years = years[#years] > fit.data.last_year
  print("Low and high are 95% limits." .. (has_late_years and " * has surveys, but no catch." or ""))
end

-- One row for each run of ages with the same value.
local function add_by_age(rows, label, by_age, se, has_ages)
  local run = {}
  for age, value in pairs(by_age or {}) do
    table.insert(run, age)
    if by_age[age + 1] ~= value then
      table.insert(
        rows,
        { label .. (has_ages and ", " .. groups.describe(run) or ""), value, two_places(se[age] / value) }
      )
      run = {}
    end
  end
end

local function print_parameters(fit, estimate, se)
  local rows = {}
  add_by_age(rows, "process_sd", estimate.process_sd, se.process_sd, true)
  add_by_age(rows, "fishing_sd", estimate.fishing_sd, se.fishing_sd, true)
  if estimate.fishing_correlation ~= 0 then
    local cv = se.fishing_correlation / math.abs(estimate.fishing_correlation)
    table.insert(rows, { "fishing_correlation", estimate.fishing_correlation, two_places(cv) })
  end
  for name, value in pairs(estimate.recruitment_curve or {}) do
    table.insert(rows, { "recruitment_curve." .. name, value, two_places(se.recruitment_curve[name] / value) })
  end
  for _, name in ipairs { "sigma", "correlation", "q", "power" } do
    for fleet, by_age in pairs(estimate[name]) do
      add_by_age(rows, name .. " of " .. fleet, by_age, se[name][fleet], not fit.index_fit[fleet])
    end
  end
  for year, by_age in pairs(estimate.catch_multiplier) do
    add_by_age(rows, "catch_multiplier in " .. year, by_age, se.catch_multiplier[year], true)
  end
  result.print_rows({ "Parameter", "Estimate", "CV" }, rows)
end

---@param self shoal.Assessment
return function(self)
  local fit = values.fields(self)
  result.print_verdict(("The state-space assessment '%s'"):format(fit.name), self)
  print_years(fit, values.fields(fit.estimate))
  print_parameters(fit, values.fields(fit.estimate), values.fields(fit.se))
end
