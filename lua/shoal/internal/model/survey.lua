-- What the surveys of every kind of model share: I = q A^power exp(e).
local changes = require "shoal.internal.model.changes"
local context = require "shoal.internal.base.context"
local exact = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local survey = {}

local or_estimate = types.or_estimate

local q =
  { "q", or_estimate(types.positive), required = true, meaning = 'Catchability, or "estimate" it from `index`.' }
local sigma =
  { "sigma", or_estimate(types.non_negative), required = true, meaning = "The log error's standard deviation." }
local estimate_from =
  { "estimate_from", types.range, meaning = "The years of `index` to estimate from. By default, all." }

local fields = {
  { "name", types.name, required = true, meaning = "The name that indicators, rules and trials use." },
  q,
  sigma,
  { "rho", or_estimate(types.correlation), default = 0, meaning = "The error's autocorrelation." },
  {
    "last",
    types.number(),
    meaning = "The log residual of the year before start_year. By default 0; or, if rho is estimated, the latest "
      .. "observed one, times rho for each year since.",
  },
  { "stationary", types.boolean, meaning = "Start the error with its full variance, in place of from `last`." },
  { "bias_correct", types.boolean, default = false, meaning = "Subtract sigma^2/2, so that the mean is right." },
  { "power", types.positive, default = 1, meaning = "The index follows this power of the abundance." },
  {
    "regimes",
    types.list(types.record {
      { "weight", types.positive, required = true, meaning = "Its relative chance." },
      q,
      sigma,
      estimate_from,
    }),
    meaning = "Each year, one of these is drawn, and its q and sigma make the index.",
  },
  {
    "calibration",
    types.record {
      { "factor", types.positive, required = true, meaning = "The conversion factor that is used." },
      { "se", types.non_negative, required = true, meaning = "Its standard error." },
    },
    meaning = "The true factor is drawn once per replicate from N(factor, se^2), and the index is off by draw / factor.",
  },
  {
    "observe",
    types.callback,
    meaning = "function(expected, now), which returns the index in place of the lognormal error, or nil for no survey.",
  },
  { "years", types.range, meaning = "The projected years in which it is made. By default, all." },
  {
    "delay",
    types.integer { min = 0, max = 100 },
    default = 0,
    unit = "years",
    meaning = "How much later than the procedure's lag its results arrive.",
  },
  types.index_field(types.non_negative, {
    kept_as = "past",
    default = {},
    meaning = "Real values. In the projected years they win over simulated ones.",
  }),
  estimate_from,
}

---A model's `surveys` field.
---@param extra shoal.Field[] what this kind of model adds to each survey
---@return shoal.Field
function survey.field(extra)
  local list = types.named_list(types.record(tables.join(fields, extra)), { may_be_empty = true })
  return { "surveys", list, default = {}, meaning = "The abundance indices that procedures can see." }
end

-- ln I - power ln A, by year, and the years.
local function log_ratios(given, range, abundance, at)
  local ratios, known = {}, tables.keys(given.past)
  for _, year in ipairs(range and ranges.expand(range, known[#known]) or known) do
    if given.past[year] == 0 and abundance[year] then
      types.fail(at, "is 0 in %d, which has no logarithm. Leave that year out of estimate_from", year)
    elseif given.past[year] and (abundance[year] or 0) > 0 then
      ratios[year] = exact.log(given.past[year]) - given.power * exact.log(abundance[year])
    end
  end
  local years = tables.keys(ratios)
  if #years < 2 then
    local message = "has %d year(s) for which the model's history gives an abundance, too few to estimate from"
    types.fail(at, message, #years)
  end
  return ratios, years
end

local function mean_square(ratios, years, centre)
  return exact.sum(tables.map(years, function(year)
    return (ratios[year] - centre) * (ratios[year] - centre)
  end)) / #years
end

-- Maximum likelihood. Returns the centre of the log ratios: ln q, less sigma^2/2 if the error is bias-corrected.
local function estimate_scale(target, ratios, years, bias_correct)
  local log_q = target.q == "estimate" and exact.sum(ratios) / #years or exact.log(target.q)
  if target.sigma == "estimate" then
    local square = mean_square(ratios, years, log_q)
    local moves_centre = bias_correct and target.q ~= "estimate"
    target.sigma = math.sqrt(moves_centre and 2 * square / (math.sqrt(1 + square) + 1) or square)
  end
  local shift = bias_correct and target.sigma * target.sigma / 2 or 0
  if target.q ~= "estimate" then
    return log_q - shift
  end
  target.q = exact.exp(log_q + shift)
  return log_q
end

-- The lag-one correlation of the residuals over consecutive years.
local function estimate_rho(ratios, years, centre, at)
  local products, squares, has_pair = 0, 0, false
  for _, year in ipairs(years) do
    if ratios[year + 1] then
      local residual = ratios[year] - centre
      has_pair = true
      products, squares = products + residual * (ratios[year + 1] - centre), squares + residual * residual
    end
  end
  if not has_pair then
    types.fail(at, "has no values in consecutive years, from which to estimate an autocorrelation. Set rho")
  elseif math.abs(products) >= squares then
    types.fail(at, "does not give an autocorrelation between -1 and 1. Set rho")
  end
  return products / squares
end

-- The expected residual of the year before the start: the latest one, which fades by rho in each year since.
local function last_residual(ratios, centre, rho, start_year)
  local latest = table.remove(tables.keys(tables.up_to(ratios, start_year - 1)))
  local residual = latest and ratios[latest] - centre
  for _ = (latest or start_year) + 1, start_year - 1 do
    residual = residual * rho
  end
  return residual
end

local function estimate(target, given, abundance, start_year, at)
  if target.q ~= "estimate" and target.sigma ~= "estimate" and target.rho ~= "estimate" then
    return
  end
  local ratios, years = log_ratios(given, target.estimate_from or given.estimate_from, abundance(), at)
  local centre = estimate_scale(target, ratios, years, given.bias_correct)
  if target.rho == "estimate" then
    target.rho = estimate_rho(ratios, years, centre, at)
    target.last = target.last or last_residual(ratios, centre, target.rho, start_year)
  end
end

local fewest_missed_years = 3

---The last year of a survey that seems to have ended: it has missed several years since, and more than ever before.
---@param past table<integer, any>
---@param start_year integer
---@param delay? integer
---@return integer?
function survey.ended(past, start_year, delay)
  local years, enough = tables.keys(past), fewest_missed_years
  for index = 2, #years do
    enough = math.max(enough, years[index] - years[index - 1])
  end
  local last = years[#years]
  return last and start_year - 1 - (delay or 0) - last >= enough and last or nil
end

-- It names no line of the script, so that a model and all its variants give one warning.
local function warn_if_revived(given, start_year)
  local last = not given.years and survey.ended(given.past, start_year, given.delay)
  if last then
    local message = "the survey '%s' has no value after %d, but is simulated again from %d, and rules will use it. "
      .. 'If it has ended, give it years = %d; if it goes on, years = "%d+". '
      .. "In an assessment's :model, surveys = { NAME = false } leaves it out"
    context.warn(message, given.name, last, start_year, last, start_year)
  end
end

---Replaces each "estimate" by its value.
---@param given table one of a model's surveys
---@param abundance fun(): table<integer, number> what it saw in each past year
---@param start_year integer
---@param at shoal.At
function survey.resolve(given, abundance, start_year, at)
  types.check_calendar(given.past, start_year, types.inside(at, "index"))
  for _, target in ipairs(tables.join({ given }, given.regimes or {})) do
    estimate(target, given, abundance, start_year, types.inside(at, "index"))
  end
  given.last = given.last or 0
  warn_if_revived(given, start_year)
  if given.calibration and given.calibration.se > given.calibration.factor / 3 then
    types.fail(types.inside(at, "calibration"), "has an se above a third of its factor, so the draw could be negative")
  end
end

---@param given table one of a model's surveys
---@return string
function survey.observer_role(given)
  return "observe " .. given.name
end

---@param given table one of the model's surveys
---@param model shoal.Model
---@param last_year integer
---@return table
function survey.plan(given, model, last_year)
  local regimes, total, cumulative = given.regimes or { { weight = 1, q = given.q, sigma = given.sigma } }, 0, 0
  for _, regime in ipairs(regimes) do
    total = total + regime.weight
  end
  return {
    regimes = tables.map(regimes, function(regime)
      cumulative = cumulative + regime.weight
      return { cumulative = cumulative / total, q = regime.q, sigma = regime.sigma }
    end),
    regime_process = "regime of " .. given.name,
    power = given.power,
    bias_correct = given.bias_correct,
    error = {
      process = "survey " .. given.name,
      sd = 1,
      rho = given.rho,
      stationary = given.stationary,
      last = given.sigma > 0 and given.last / given.sigma or 0,
    },
    calibration_cv = given.calibration and given.calibration.se / given.calibration.factor or 0,
    calibration_process = "calibration of " .. given.name,
    observer = given.observe and survey.observer_role(given) or "",
    delay = given.delay,
    changes = changes.plan(model, last_year, "surveys", given),
  }
end

return survey
