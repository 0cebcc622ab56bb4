-- Warns when the model made from an assessment rests on a setting that the fitted history contradicts.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local exact = require "shoal.internal.base.math"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local doubts = {}

-- Multiples that count as far: of sigma, of the highest and lowest past spawners, of the median past F, and of the
-- largest catch.
local far = { sigma = 1.5, above = 3, below = 5, fishing = 2, catch = 10 }

local high_f = 1 -- per year

local function warn(model, text, ...)
  context.warn("%sin the model '%s', " .. text, errors.prefix(errors.place()), model.name, ...)
end

local function sorted(series)
  local list = tables.map(tables.keys(series), function(year)
    return series[year]
  end)
  table.sort(list)
  return list
end

---@param model shoal.Model
---@param residuals table<integer, number> the fit's log recruitment residuals
---@param settings string those of the assessment that shape the curve
function doubts.recruitment(model, residuals, settings)
  local list, sigma = sorted(residuals), model.recruitment.sigma
  local mean = exact.sum(list) / #list
  local spread = math.sqrt(exact.sum(tables.map(list, function(residual)
    return (residual - mean) * (residual - mean)
  end)) / #list)
  if spread > far.sigma * sigma then
    local text = "recruitment has a sigma of %.2g, but the fitted residuals have a standard deviation of %.2f. "
      .. "Its recruits will vary too little, and their mean and the MSY may be too low. "
      .. "Fit again with recruitment = { sigma = %.2g }"
    warn(model, text, sigma, spread, spread)
  elseif math.sqrt(mean * mean + spread * spread) > far.sigma * sigma and math.abs(mean) > sigma then
    local text = "the fitted recruits are typically %.2g times what the curve gives, too far for a sigma of %.2g, so "
      .. "its future will not be like its past. Try other values of %s"
    warn(model, text, exact.exp(mean), sigma, settings)
  end
end

local function check_spawners(model, msy, settings)
  local past = sorted(model:past { of = "spawning_biomass" })
  local is_above = msy.spawning_biomass > far.above * past[#past]
  if is_above or msy.spawning_biomass < past[1] / far.below then
    local text = "the spawning biomass at MSY is %.2g times the %s in the fitted history. The MSY and unfished "
      .. "reference points then rest on the recruitment curve's shape, not on data. Try other values of %s"
    local nearest = is_above and past[#past] or past[1]
    warn(model, text, msy.spawning_biomass / nearest, is_above and "highest" or "lowest", settings)
  end
end

-- Under a hockey-stick the yield follows the yield per recruit, until the stock falls to the breakpoint and collapses.
local function check_fishing(model, msy, settings)
  local function rate(f)
    return model.fishing == "pope" and -exact.log(1 - math.min(f, 0.999)) or f
  end
  local past = tables.filter(sorted(model:past { of = "fishing_mortality" }), function(f)
    return f > 0
  end)
  local fmsy, median = rate(msy.fishing_mortality), rate(past[(#past + 1) // 2] or math.huge)
  local breakpoint = values.fields(model.recruitment).breakpoint
  local at_edge = breakpoint and msy.spawning_biomass < 1.01 * breakpoint
  if fmsy > high_f and (at_edge or fmsy > far.fishing * median) then
    local cause = at_edge and "It is the F beyond which the stock collapses, set by the hockey-stick's breakpoint"
      or "It assumes that fishing so hard would cost few recruits"
    local text = "Fmsy is %.2f per year, where the median past F is %.2f. %s. Before judging by F/Fmsy, look at the "
      .. "model's selectivity, and try other values of `recent_years` and %s"
    warn(model, text, fmsy, median, cause, settings)
  end
end

---@param model shoal.Model age-structured
---@param settings string those of the assessment that shape the curve
function doubts.reference_points(model, settings)
  local stock = values.private(model).derived
  local msy = stock:at((stock:fmsy()))
  if msy.catch > 0 then
    check_spawners(model, msy, settings)
    check_fishing(model, msy, settings)
  else
    warn(
      model,
      "the stock cannot replace itself even without fishing, so it has no MSY. Try other values of %s",
      settings
    )
  end
end

---@param model shoal.Model a production model
function doubts.production(model)
  local msy = model:reference_points().msy
  local biomass = table.remove(sorted(model:past { of = "biomass" }))
  local catch = table.remove(sorted(model:past { of = "catch" }))
  if msy.biomass > far.above * biomass then
    local text = "the biomass at MSY is %.2g times the highest in the fitted history, so the data say little about it. "
      .. "Try other values of the assessment's `initial_depletion` and `capacity`"
    warn(model, text, msy.biomass / biomass)
  elseif msy.catch > far.catch * catch then
    local text = "the MSY is %.0f times the largest catch, so the data say little about it. "
      .. "Fix or bound the assessment's `capacity` or `msy`, or an index's `q`"
    warn(model, text, msy.catch / catch)
  end
end

return doubts
