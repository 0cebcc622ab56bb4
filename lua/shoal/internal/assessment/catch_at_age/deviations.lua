-- Random selectivity: S(y, a) = S(a) exp(d(y, a)), with independent normal d that each last for a block of years
-- (Butterworth and Rademeyer 2010, eqs. 3 and 19).
local declaration = require "shoal.internal.assessment.catch_at_age.fields"
local maths = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local deviations = {}

---@class shoal.SelectivityDeviations
---@field owner string such as "the fishery"
---@field labels table<integer, string> of their parameters, by age
---@field sd_label string of their sd's, if that is estimated
---@field sd number|"estimate"
---@field ages integer[]
---@field every integer
---@field block_of table<integer, integer> the first year of each year's block
---@field goes_on boolean whether they last into the future

local function lay_out(settings, context, at)
  if not settings then
    return nil
  end
  local composition, owner, lowest, oldest =
    context.composition, context.owner, context.ages[1], context.ages[#context.ages]
  if not composition or composition.weight == 0 then
    types.fail(at, "cannot be estimated for %s, which has no age compositions in the fit", owner)
  end
  local samples = composition.samples
  local first, last = samples[1].year, samples[#samples].year
  local ages = settings.ages and ranges.expand(settings.ages, oldest) or composition.ages
  local years = settings.years and ranges.expand(settings.years, context.last) or tables.sequence(first, last)
  if not ages[1] or ages[1] < lowest or ages[#ages] > oldest then
    types.fail(types.inside(at, "ages"), "must lie within the ages that %s sees, %d-%d", owner, lowest, oldest)
  elseif not years[1] or years[1] < context.first or years[1] > last then
    types.fail(types.inside(at, "years"), "must begin in %d-%d, by the last age composition", context.first, last)
  end
  local block_of, labels = {}, {}
  for year in pairs(tables.up_to(tables.set(years), context.last)) do
    block_of[year] = year - (year - years[1]) % settings.every
  end
  for _, age in ipairs(ages) do
    labels[age] = ("selectivity deviation of %s at age %d"):format(owner, age)
  end
  return {
    owner = owner,
    labels = labels,
    sd_label = "selectivity sd of " .. owner,
    sd = settings.sd,
    ages = ages,
    every = settings.every,
    block_of = block_of,
    goes_on = years[#years] >= last,
  }
end

---Gives the layout those of its fishery and surveys.
---@param layout shoal.CatchAtAgeLayout
function deviations.add(layout)
  local first, last = layout.first, layout.last
  layout.fishery_deviations = lay_out(
    layout.settings.selectivity.deviations,
    { owner = "the fishery", composition = layout.composition, ages = layout.ages, first = first, last = last },
    declaration:at("selectivity", "deviations")
  )
  layout.deviations = { layout.fishery_deviations }
  for _, survey in ipairs(layout.surveys) do
    local owner = ("'%s'"):format(survey.name)
    survey.deviations = lay_out(
      survey.settings.selectivity.deviations,
      { owner = owner, composition = survey.composition, ages = survey.curve.ages, first = first, last = last + 1 },
      declaration:at("surveys", survey.name, "selectivity", "deviations")
    )
    layout.deviations[#layout.deviations + 1] = survey.deviations
  end
end

---@param self shoal.SelectivityDeviations
---@return table parameters as shoal.fit takes them
function deviations.parameters(self)
  local start, parameters = {}, {}
  for _, block in pairs(self.block_of) do
    start[block] = 0
  end
  for _, label in pairs(self.labels) do
    parameters[label] = { start = start, spread = 0.1, phase = 2 }
  end
  return parameters
end

---@param self shoal.SelectivityDeviations
---@param p table the fit's parameters
---@return table<integer, shoal.AtAge> by_year
---@return number[] distinct each once, however long it lasts
function deviations.values(self, p)
  local by_year, distinct = {}, {}
  for year in pairs(self.block_of) do
    by_year[year] = {}
  end
  for age, label in pairs(self.labels) do
    for year, block in pairs(self.block_of) do
      by_year[year][age] = p[label][block]
    end
    for _, deviation in pairs(p[label]) do
      table.insert(distinct, deviation)
    end
  end
  return by_year, distinct
end

---A year's selectivity.
---@param curve shoal.AtAge
---@param row? shoal.AtAge that year's deviations
---@return shoal.AtAge
function deviations.apply(curve, row)
  local varied = row and tables.merge(curve) or curve
  for age, deviation in pairs(row or {}) do
    varied[age] = curve[age] * maths.exp(deviation)
  end
  return varied
end

---The change that carries them into an operating model's future.
---@param self? shoal.SelectivityDeviations
---@param sd number
---@return table?
function deviations.change(self, sd)
  return self and self.goes_on and { noise = sd, ages = ranges.describe(self.ages), every = self.every } or nil
end

return deviations
