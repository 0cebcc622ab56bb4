-- The surveys of a state-space fit's operating model, and its errors at age.
local at_age = require "shoal.internal.data.at_age"
local conditioning = require "shoal.internal.assessment.conditioning"
local exact = require "shoal.internal.base.math"
local inputs = require "shoal.internal.assessment.inputs"
local quantities = require "shoal.internal.assessment.state_space.quantities"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local total_index = require "shoal.internal.assessment.total_index"
local values = require "shoal.internal.base.values"

local exp, log = exact.exp, exact.log

-- By age, the geometric mean of the last years that have the age.
local function recent(by_year, ages, count)
  local row, years = {}, tables.keys(by_year)
  for _, age in ipairs(ages) do
    local seen = tables.filter(years, function(year)
      return by_year[year][age]
    end)
    local logs = tables.map(conditioning.latest(seen, count), function(year)
      return log(by_year[year][age])
    end)
    row[age] = exp(exact.sum(logs) / #logs)
  end
  return row
end

-- An sd that follows weights or the stock stays as it lately was; any other is the member's own.
local function sd_of(fleet, lately, best, estimate, age)
  local is_drawn = fleet.sd[age] and not fleet.link[age]
  return is_drawn and lately * estimate.sigma[fleet.name][age] / best.sigma[fleet.name][age] or lately
end

local function covariance_of(fleet, lately, best, estimate)
  local sd, matrix = {}, {}
  for position, older in ipairs(fleet.ages) do
    sd[older], matrix[older] = sd_of(fleet, lately[older], best, estimate, older), {}
    for _, younger in ipairs { table.unpack(fleet.ages, 1, position) } do
      matrix[older][younger] = sd[younger] * sd[older] * quantities.correlation(fleet, estimate, younger, older)
      matrix[younger][older] = matrix[older][younger]
    end
  end
  return matrix
end

-- The lognormal with the mean and variance of a sum of lognormals (Fenton 1960): its sigma, and its median over the
-- sum of their medians.
local function error_of_sum(ages, medians, covariance)
  local total, mean, square, means = 0, 0, 0, {}
  for _, age in ipairs(ages) do
    means[age] = medians[age] * exp(covariance[age][age] / 2)
    total, mean = total + medians[age], mean + means[age]
  end
  for _, row in ipairs(ages) do
    for _, column in ipairs(ages) do
      square = square + means[row] * means[column] * exp(covariance[row][column])
    end
  end
  local variance = log(square / (mean * mean))
  return math.sqrt(variance), mean * exp(-variance / 2) / total
end

-- Under a power, I = q N^p, the catchability is I / N at the recent level of the index.
local function catchabilities(layout, fleet, level, estimate)
  local q, powers = {}, estimate.power[fleet.name] or {}
  for _, age in ipairs(layout.ages) do
    local own = math.min(age, fleet.plus_age or age)
    local value, power = estimate.q[fleet.name][own], powers[own]
    q[age] = power and level[own] * exp(log(value / level[own]) / power) or value or 0
  end
  local highest = at_age.highest(q)
  for _, age in ipairs(layout.ages) do
    q[age] = q[age] / highest
  end
  return q, highest
end

-- The errors at age, for a rule that reads them.
local function sample(fleet, past, covariance, q)
  local ages = tables.sequence(fleet.ages[1], fleet.ages[#fleet.ages])
  return #ages == #fleet.ages and { past = past, ages = ranges.describe(ages), covariance = covariance, q = q } or nil
end

local function fitted_ages(numbers, fleet)
  local kept = {}
  for year, row in pairs(numbers) do
    for _, age in ipairs(fleet.ages) do
      kept[year] = row[age] and tables.merge(kept[year], { [age] = row[age] }) or kept[year]
    end
  end
  return kept
end

-- An index that is not the sum of the fitted ages has a scale and an error of its own.
local function calibrate(fields, years)
  local usable = tables.filter(years, function(year)
    return (fields.past[year] or 0) > 0
  end)
  if usable[2] then
    fields.q, fields.sigma, fields.estimate_from = "estimate", "estimate", ranges.describe(usable)
  end
end

local function by_age(context, fleet, given)
  local layout, best, count = context.layout, context.best, context.layout.settings.recent_years
  local fit, fields = context.fit.observation_fit[fleet.name], conditioning.survey(given, context.years, count)
  local lately, level = recent(fit.sd, fleet.ages, count), recent(fit.fitted, fleet.ages, count)
  fields.of, fields.month = fields.of == "spawning_biomass" and "numbers" or fields.of, given.month
  local past = { numbers = best.numbers, fishing_mortality = best.fishing_mortality_at_age }
  fields.past = total_index(given, catchabilities(layout, fleet, level, best), 1, context.data, past)
  local youngest, oldest = inputs.span(given.numbers)
  if not (given.is_total and youngest == fleet.ages[1] and oldest == fleet.ages[#fleet.ages]) then
    calibrate(fields, context.years)
  end
  local medians, numbers = tables.merge(level), fitted_ages(given.numbers, fleet)
  for _, age in ipairs(fields.of == "biomass" and fleet.ages or {}) do
    medians[age] = level[age] * at_age.in_year(given.weight or layout.data.weight_mid, layout.last)[age]
  end
  return function(estimate)
    local selectivity, q = catchabilities(layout, fleet, level, estimate)
    local covariance = covariance_of(fleet, lately, best, estimate)
    local sigma, lift = error_of_sum(fleet.ages, medians, covariance)
    local own =
      { selectivity = selectivity, q = q * lift, sigma = sigma, at_age = sample(fleet, numbers, covariance, q) }
    if own.at_age then
      own.at_age.plus_group = fleet.plus_age ~= nil
    end
    return tables.merge(own, fields)
  end
end

local function shares_of_f(context)
  local count = context.layout.settings.recent_years
  local f = at_age.mean_of_years(context.best.fishing_mortality_at_age, conditioning.latest(context.years, count))
  local shares, total = {}, exact.sum(f)
  for age, value in pairs(f) do
    shares[age] = value / total
  end
  return shares
end

-- What the model's survey must see to be this kind of index. Nil for an index of the catch.
local function measure(context, fleet, given)
  local layout, of = context.layout, fleet.index_of
  local function survey(changes)
    return conditioning.survey(tables.merge(given, changes), context.years, layout.settings.recent_years)
  end
  if of == "spawning_biomass" then
    return survey { of = of }
  elseif of == "exploitable_biomass" then
    return { name = given.name, of = "biomass", month = 6, selectivity = shares_of_f(context) }
  elseif of == "stock_biomass" or of == "biomass" or of == "numbers" then
    local changes = of == "stock_biomass" and { of = "biomass", weight = layout.data.weight_start } or { of = of }
    local fields = tables.merge(survey(changes), { selectivity = {} })
    for _, age in ipairs(layout.ages) do
      fields.selectivity[age] = tables.find(fleet.index_ages, age) and 1 or 0
    end
    return fields
  end
end

local function as_total(context, fleet, given)
  local fields, age, sd = measure(context, fleet, given), fleet.ages[1], context.fit.index_fit[fleet.name].sd
  local lately = sd[table.remove(tables.keys(sd))]
  return fields
    and function(estimate)
      local sigma, power = sd_of(fleet, lately, context.best, estimate, age), estimate.power[fleet.name]
      local own = { past = given.index, q = estimate.q[fleet.name][age], sigma = sigma, power = power and power[age] }
      return tables.merge(fields, own)
    end
end

---@param self shoal.Assessment
---@param layout shoal.StateSpaceLayout
---@return fun(estimate: table): table fields `surveys` and `catch_at_age`
return function(self, layout)
  local context = { layout = layout, fit = values.fields(self), best = values.fields(self.estimate) }
  context.data, context.years = inputs.of(self.data), tables.sequence(layout.first, layout.data.last_year)
  local surveys, catch = {}, layout.fleets[1]
  for position, given in ipairs(context.data.surveys) do
    local fleet = layout.fleets[position + 1]
    surveys[#surveys + 1] = (fleet.kind == "index" and as_total or by_age)(context, fleet, given)
  end
  local lately = recent(context.fit.observation_fit.catch.sd, catch.ages, layout.settings.recent_years)
  local caught = fitted_ages(layout.data.catch_numbers, catch)
  return function(estimate)
    return {
      catch_at_age = sample(catch, caught, covariance_of(catch, lately, context.best, estimate)),
      surveys = tables.map(surveys, function(survey)
        return survey(estimate)
      end),
    }
  end
end
