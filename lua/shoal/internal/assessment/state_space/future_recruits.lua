-- The recruitment of a state-space fit's operating model.
local conditioning = require "shoal.internal.assessment.conditioning"
local curves = require "shoal.internal.model.recruitment.value"
local estimates = require "shoal.internal.model.recruitment.estimate"
local exact = require "shoal.internal.base.math"
local fit_curve = require("shoal.internal.model.recruitment.fit").curve
local formulas = require("shoal.internal.model.recruitment").formulas
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local years_of_level = 20

-- The fit's curve is the median of the recruits, and the model's is their mean.
local function fitted_curve(form, estimate, series, sigma)
  local a, b = estimate.recruitment_curve.a, estimate.recruitment_curve.b
  local alpha, beta = form == "ricker" and a or a / b, form == "ricker" and b or 1 / b
  local residuals, latest = {}, 0
  for year, recruits in pairs(series.recruits) do
    local spawners = series.spawners[year - series.lag]
    residuals[year] = spawners and exact.log(recruits / formulas[form](alpha, beta, spawners))
    latest = spawners and year or latest
  end
  local rho = estimates.autocorrelation(residuals) or 0
  return curves.new(form, {
    alpha = alpha * exact.exp(sigma * sigma / 2),
    beta = beta,
    sigma = sigma,
    rho = rho,
    last = estimates.fade(residuals[latest], rho, series.start_year - latest),
    lag = series.lag,
  })
end

-- A random walk forecasts the recent level, but has none to return to and gives recruits without spawners. The
-- hockey-stick keeps the level of the last `count` years, and falls below the lowest spawners of any year (Bloss).
local function level_curve(series, count)
  local known = tables.filter(tables.keys(series.recruits), function(year)
    return series.spawners[year - series.lag]
  end)
  local years = ranges.describe(conditioning.latest(known, count or #known))
  local how = { form = "hockey_stick", method = "geometric_mean", bias_correct = true, years = years }
  local lowest = math.huge
  for _, spawners in next, series.spawners do
    lowest = math.min(lowest, spawners)
  end
  return fit_curve(tables.merge(series, how)):with { breakpoint = lowest }
end

---@param form string that of the fit
---@param estimate table plain
---@param first_age integer
---@param start_year integer
---@return shoal.Recruitment
---@return { median: number, sd: number } forecast of the start year's recruits, for when the fit lacks them
return function(form, estimate, first_age, start_year)
  local spawners = tables.up_to(estimate.spawning_biomass, start_year)
  local series = { spawners = spawners, recruits = tables.up_to(estimate.recruitment, start_year) }
  series.lag, series.start_year = first_age, start_year
  local curve
  if form == "random_walk" or form == "constant" then
    form, curve = "hockey_stick", level_curve(series, form == "random_walk" and years_of_level or nil)
  else
    curve = fitted_curve(form, estimate, series, estimate.process_sd[first_age])
  end
  local c = values.fields(curve)
  local parents = spawners[start_year - first_age] or spawners[start_year - 1]
  local mean = formulas[form](c.alpha or c.plateau, c.beta or c.breakpoint, parents)
  return curve,
    { median = mean * exact.exp(c.last - c.sigma * c.sigma / 2), sd = c.sigma * math.sqrt(1 - c.rho * c.rho) }
end
