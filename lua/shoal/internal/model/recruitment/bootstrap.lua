-- A mixture of stock-recruitment curves, by the bootstrap with model selection (Buckland and others 1997).
local estimate = require "shoal.internal.model.recruitment.estimate"
local exact = require "shoal.internal.base.math"
local fit = require "shoal.internal.model.recruitment.fit"
local kernels = require "shoal.native.kernels"
local recruitment = require "shoal.internal.model.recruitment"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local value = require "shoal.internal.model.recruitment.value"

local bootstrap = {}

local highest_rho = 0.999 -- a process needs a rho below 1

local of_the_data = tables.set { "spawners", "recruits", "lag", "years" }

---@type shoal.Field[]
bootstrap.fields = tables.join(
  tables.filter(fit.fields, function(field)
    return of_the_data[field[1]]
  end),
  {
    {
      "forms",
      types.list(types.choice { "beverton_holt", "hockey_stick", "ricker" }),
      default = { "beverton_holt", "hockey_stick", "ricker" },
      meaning = "The curves that compete. Each draw keeps the one that fits its pairs best.",
    },
    { "draws", types.integer { min = 1, max = 1000000 }, default = 1000, meaning = "The number of curves." },
    { "seed", types.integer { min = 0 }, default = 1, meaning = "The same seed gives the same curves." },
    {
      "rho",
      types.correlation,
      meaning = "For every curve. By default, the lag-1 correlation of its residuals on the original pairs.",
    },
    { "clip", types.positive, meaning = "Limits each curve's residuals to this many sigmas. EqSim uses 3." },
  }
)

local function residual(curve, point)
  return exact.log(point.recruits / recruitment.formulas[curve.form](curve.a, curve.b, point.spawners))
end

local function best_curve(forms, sample)
  local best
  for _, form in ipairs(forms) do
    local curve = { form = form, variance = 0 }
    curve.a, curve.b = estimate.likelihood[form](sample)
    for _, point in ipairs(curve.a and sample or {}) do
      local error = residual(curve, point)
      curve.variance = curve.variance + error * error / #sample
    end
    best = curve.a and (not best or curve.variance < best.variance) and curve or best
  end
  return best
end

-- Pearson's correlation of each residual with the one before, as in EqSim.
local function rho_of(curve, points, at)
  local count, x, y, xx, yy, xy = 0, 0, 0, 0, 0, 0
  for index = 2, #points do
    if points[index].year == points[index - 1].year + 1 then
      local before, now = residual(curve, points[index - 1]), residual(curve, points[index])
      count, x, y = count + 1, x + before, y + now
      xx, yy, xy = xx + before * before, yy + now * now, xy + before * now
    end
  end
  if count < 3 then
    types.fail(types.inside(at, "rho"), "cannot be estimated from %d pair(s) of consecutive years: give a value", count)
  end
  local spread = (count * xx - x * x) * (count * yy - y * y)
  local rho = spread > 0 and (count * xy - x * y) / math.sqrt(spread) or 0
  return math.max(-highest_rho, math.min(rho, highest_rho))
end

local function resample(points, seed, draw)
  return tables.map(points, function(_, position)
    local uniform = kernels.draw(false, seed, "recruitment bootstrap", draw, 0, position)
    return points[math.floor(uniform * #points) + 1]
  end)
end

---@param fields table
---@param at shoal.At
---@return shoal.Recruitment[]
function bootstrap.curves(fields, at)
  local points = fit.points(fields, fields.years, types.inside(at, "years"))
  if #points < 5 then
    types.fail(types.inside(at, "recruits"), "has %d year(s) to resample, but needs at least 5", #points)
  end
  return tables.map(tables.sequence(1, fields.draws), function(draw)
    local curve = best_curve(fields.forms, resample(points, fields.seed, draw))
    if not curve then
      local message = 'has no curve for draw %d, whose recruits per spawner do not fall as spawners rise: add "%s"'
      types.fail(types.inside(at, "forms"), message, draw, "hockey_stick")
    end
    local given = curve.form == "hockey_stick" and { plateau = curve.a, breakpoint = curve.b }
      or { alpha = curve.a, beta = curve.b }
    given.sigma, given.rho = math.sqrt(curve.variance), fields.rho or rho_of(curve, points, at)
    given.lag, given.clip, given.stationary, given.bias_correct = fields.lag, fields.clip, true, false
    return value.new(curve.form, given)
  end)
end

return bootstrap
