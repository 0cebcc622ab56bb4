-- An estimated selectivity: its parameters, their starts, and its values at age (eqs. A.24 and A.25).
local at_age = require "shoal.internal.data.at_age"
local formulas = require("shoal.internal.model.selectivity").formulas
local maths = require "shoal.internal.base.math"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local exp, log = maths.exp, maths.log

local selectivity = {}

---@class shoal.SelectivityContext
---@field owner string for the parameters' names, such as "the fishery from 1990"
---@field stock_ages integer[]
---@field ages integer[] those it can be above zero for
---@field composition? shoal.Composition of its years
---@field unfished shoal.AtAge numbers per recruit
---@field block integer
---@field blocks integer

local fields_of = {
  double_normal = { "peak", "left", "right" },
  normal_exponential = { "peak", "left", "decline" },
  flat_top = { "peak", "left" },
  free = { "ages" },
  fixed = { "values" },
  fishery = {},
}

local on_log_scale = { left = true, right = true }

local Curve = {}
Curve.__index = Curve

-- The mean observed proportion over that of a lightly fished stock, scaled to a peak of 1. Returns its age too.
local function first_guess(context)
  local guess, peak = {}, nil
  for _, sample in ipairs(context.composition.samples) do
    for _, group in ipairs(sample.groups) do
      local expected = 0
      for _, age in ipairs(group.members) do
        expected = expected + context.unfished[age] * exp(-0.1 * age)
      end
      guess[group.age] = (guess[group.age] or 0) + group.observed / expected
    end
  end
  local highest = at_age.highest(guess)
  for age, value in pairs(guess) do
    guess[age], peak = value / highest, value == highest and age or peak
  end
  return guess, peak
end

local function within(start, lower, upper, spread)
  return { start = math.max(lower, math.min(start, upper)), lower = lower, upper = upper, spread = spread }
end

-- The peak stays inside the ages, so that each limb has an age to determine it. A flat top's rise needs two.
local function search_for(name, self, peak)
  local first, last = self.ages[1], self.flat_from
  if name == "peak" then
    local is_flat = self.form == "flat_top"
    local lowest = first + (is_flat and 1.1 or 0.5)
    return within(peak, lowest, math.max(lowest, is_flat and last or last - 0.5), 1.5)
  elseif name == "left" then
    return within(log(math.max((peak - first) / 2.5, 0.7)), log(0.2), log(50), 0.5)
  elseif name == "right" then
    return within(log(math.max((last - peak) / 1.5, 2)), log(0.2), log(50), 0.7)
  end
  return within(0.1, 0, 5, 0.2)
end

local function add_shape(self, name, given, context, at)
  if type(given) == "table" and #given ~= context.blocks then
    types.fail(types.inside(at, name), "has %d values, but there are %d block(s)", #given, context.blocks)
  end
  given = type(given) == "table" and given[context.block] or given
  if type(given) == "number" then
    self.fixed[name] = given
  elseif not context.composition then
    types.fail(at, "cannot be estimated for %s, which has no age compositions. Fix its %s", context.owner, name)
  else
    self.labels[name] = ("%s%s of %s"):format(on_log_scale[name] and "log " or "", name, context.owner)
    self.parameters[self.labels[name]] = search_for(name, self, select(2, first_guess(context)))
  end
end

-- One age is held at 1, since F or q sets the scale.
local function add_free(self, given, context, at)
  if not context.composition then
    self.free = #self.ages == 1 and self.ages
      or types.fail(at, 'cannot be "free" for %s, which has no age compositions', context.owner)
    return
  end
  local groups, guess, peak = context.composition.ages, first_guess(context)
  local last = math.min(groups[#groups], self.flat_from)
  self.free = given and ranges.expand(given, last) or tables.sequence(math.min(groups[1], last), last)
  local first = self.free[1]
  last = self.free[#self.free]
  if first < self.ages[1] or last > self.flat_from or #self.free ~= last - first + 1 then
    types.fail(types.inside(at, "ages"), "must be consecutive ages within %d-%d", self.ages[1], self.flat_from)
  end
  local reference, start = math.max(first, math.min(peak, last)), {}
  for _, age in ipairs(self.free) do
    start[age] = age ~= reference and log(math.max(guess[age] or 0.5, 0.01)) or nil
  end
  self.flat_from, self.free_label = last, next(start) and "log selectivity of " .. context.owner
  if self.free_label then
    self.parameters[self.free_label] = { start = start, lower = -12, upper = 6, spread = 0.7 }
  end
end

---@param settings table the checked field, with its form
---@param context shoal.SelectivityContext
---@param at shoal.At
---@return table curve its `parameters` are as shoal.fit takes them
function selectivity.new(settings, context, at)
  local ages, form = context.ages, settings.form
  local self = { form = form, stock_ages = context.stock_ages, ages = ages, parameters = {}, labels = {}, fixed = {} }
  self.flat_from = math.min(settings.flat_from or ages[#ages], ages[#ages])
  if self.flat_from < ages[1] then
    types.fail(types.inside(at, "flat_from"), "is below the first age, %d", ages[1])
  end
  for _, name in ipairs { "peak", "left", "right", "decline", "ages", "values" } do
    if settings[name] and not tables.find(fields_of[form], name) then
      types.fail(types.inside(at, name), 'does not apply to the form "%s". In a refit, `false` removes it', form)
    end
  end
  if form == "free" then
    add_free(self, settings.ages, context, at)
  elseif form == "fixed" then
    local given = settings.values or types.fail(types.inside(at, "values"), 'is needed for the form "fixed"')
    self.values = at_age.resolve(given, context.stock_ages, types.non_negative, types.inside(at, "values"))
  else
    for _, name in ipairs(fields_of[form]) do
      add_shape(self, name, settings[name], context, at)
    end
  end
  if settings.tail_decline and self.flat_from == ages[#ages] then
    types.fail(types.inside(at, "tail_decline"), "needs a flat_from below the last age, %d", ages[#ages])
  elseif settings.tail_decline then
    add_shape(self, "tail_decline", settings.tail_decline, context, at)
  end
  return setmetatable(self, Curve)
end

-- Below the first free age, the ratio of the first two carries on.
local function free_value(self, p, age)
  local logs, first = self.free_label and p[self.free_label] or {}, self.free[1]
  if age >= first then
    return exp(logs[age] or 0)
  end
  local lowest, second = logs[first] or 0, logs[first + 1] or 0
  return exp(lowest - (first - age) * (second - lowest))
end

---@param p table the fit's parameters
---@param fishery? shoal.AtAge the last block's
---@return shoal.AtAge values
---@return table<string, number> shape peak, left and so on
function Curve:at_age(p, fishery)
  local shape, row = tables.merge(self.fixed), {}
  for name, label in pairs(self.labels) do
    shape[name] = on_log_scale[name] and exp(p[label]) or p[label]
  end
  local given = self.form == "fishery" and fishery or self.values
  for _, age in ipairs(self.stock_ages) do
    if age < self.ages[1] or age > self.ages[#self.ages] then
      row[age] = 0
    elseif age > self.flat_from then
      row[age] = row[age - 1] * exp(-(shape.tail_decline or 0))
    else
      row[age] = given and given[age] or self.free and free_value(self, p, age) or formulas[self.form](shape, age)
    end
  end
  return row, shape
end

---A free selectivity is reported with a peak of 1. The fit does not rescale it, which would make a kink.
---@param row shoal.AtAge
---@return shoal.AtAge rescaled
---@return number divisor
function Curve:rescale(row)
  local highest, rescaled = self.free and 0 or 1, {}
  for _, age in ipairs(self.free and self.ages or {}) do
    highest = maths.max(highest, row[age])
  end
  for _, age in ipairs(self.stock_ages) do
    rescaled[age] = row[age] / highest
  end
  return rescaled, highest
end

return selectivity
