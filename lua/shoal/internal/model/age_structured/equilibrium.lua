-- An age-structured stock at rest under a constant F, and the F that gives the largest yield.
local at_age = require "shoal.internal.data.at_age"
local exact = require "shoal.internal.base.math"
local history = require "shoal.internal.model.age_structured.history"
local ranges = require "shoal.internal.base.ranges"
local recruitment = require "shoal.internal.model.recruitment"
local solvers = require "shoal.native.solvers"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local equilibrium = {}

local exp = exact.exp

local quantities = { "natural_mortality", "weight_start", "weight_mid", "maturity", "selectivity" }

-- Fmsy by recruitment value, then by Stock:key. Most trials have their base model's, and the search is slow.
local known_fmsy = setmetatable({}, { __mode = "k" })

local Stock = {}
Stock.__index = Stock

-- The share of one age that survives the year, and the share that is caught.
function Stock:fate(age, f)
  local mortality, fishing = self.natural_mortality[age], self.selectivity[age] * f
  if self.pope then
    return exp(-mortality) * (1 - fishing), exp(-mortality / 2) * fishing
  end
  local survival = exp(-mortality - fishing)
  return survival, fishing > 0 and fishing / (mortality + fishing) * (1 - survival) or 0
end

-- The numbers at age and the yield from one recruit each year.
function Stock:per_recruit(f)
  local numbers, alive, yield = {}, 1, 0
  for position, age in ipairs(self.ages) do
    local survival, caught = self:fate(age, f)
    numbers[age] = self.plus_group and position == #self.ages and alive / (1 - survival) or alive
    yield, alive = yield + numbers[age] * caught * self.weight_mid[age], alive * survival
  end
  return numbers, yield
end

function Stock:sum(of, numbers, ages)
  local total = 0
  for _, age in ipairs(ages or self.ages) do
    local term = numbers[age]
    for _, factor in ipairs(history.factors[of]) do
      term = term * self[factor][age]
    end
    total = total + term
  end
  return total
end

---Every series at rest under this F. Those by age are summed over `ages`.
---@param f number
---@param ages? integer[]
---@return table<string, number>
function Stock:at(f, ages)
  local numbers, yield = self:per_recruit(f)
  local recruits = self.curve.equilibrium(self:sum("spawning_biomass", numbers), self.year)
  local state = { fishing_mortality = f, recruitment = recruits, catch = recruits * yield }
  for of in next, history.factors do
    state[of] = recruits * self:sum(of, numbers, ages)
  end
  return state
end

-- A scan first, since a dome-shaped selectivity can give the yield two peaks. Then Brent's method.
local function search(yield_at, highest)
  local ratio, best, best_yield, f = 0.85, 0, 0, highest
  for _ = 1, 70 do
    local yield = yield_at(f)
    if yield >= best_yield and yield > 0 then
      best, best_yield = f, yield
    end
    f = f * ratio
  end
  local lower, guess, upper = best * ratio, math.min(best, highest * (1 - 1e-6)), math.min(best / ratio, highest)
  if yield_at(guess) <= math.max(yield_at(lower), yield_at(upper)) then
    return best -- the yield is nil, or flat, or still rises at the cap
  end
  return solvers.minimum(function(trial)
    return -yield_at(trial)
  end, lower, guess, upper)
end

-- All that the yield depends on, but for the recruitment value.
function Stock:key()
  local parts = { ("%s %s %d %a %a"):format(self.pope, self.plus_group, self.year, self.highest_f, self.curve_basis) }
  for _, name in ipairs(quantities) do
    for _, age in ipairs(self.ages) do
      parts[#parts + 1] = ("%d %a"):format(age, self[name][age])
    end
  end
  return table.concat(parts, " ")
end

---@return number fmsy
---@return boolean at_cap whether the yield still rises at max_f
function Stock:fmsy()
  local known, key = known_fmsy[self.recruitment] or {}, self:key()
  known_fmsy[self.recruitment] = known
  known[key] = known[key] or search(function(f)
    return self:at(f).catch
  end, self.highest_f)
  return known[key], known[key] == self.highest_f
end

-- The stock with the mean values of these years, and its unfished spawners per recruit.
local function stock_in(range, fields, at)
  local self = { ages = ranges.expand(fields.ages), plus_group = fields.plus_group, year = fields.start_year }
  local years = ranges.expand(range or fields.start_year, fields.start_year - 1)
  for _, name in ipairs(quantities) do
    self[name] = at_age.mean(at_age.rows(fields[name] or fields.fleets[1][name], years, types.inside(at, name)))
  end
  if self.plus_group and self.natural_mortality[self.ages[#self.ages]] == 0 then
    types.fail(types.inside(at, "natural_mortality"), "is 0 in the plus group, which would then grow without end")
  end
  local most_selected = at_age.highest(self.selectivity)
  self.pope = fields.fishing == "pope"
  self.highest_f = fields.max_f / (self.pope and most_selected > 0 and most_selected or 1)
  local unfished = setmetatable(self, Stock):sum("spawning_biomass", (self:per_recruit(0)))
  if unfished == 0 then
    types.fail(types.inside(at, "maturity"), "times weight_start is 0 at every age, so there are no spawners")
  end
  return self, unfished
end

---@param fields table of a model
---@param at shoal.At
---@return table stock its `curve` is the resolved recruitment
function equilibrium.new(fields, at)
  local self, unfished = stock_in(fields.reference_years, fields, at)
  local curve_years = values.fields(fields.recruitment).reference_years
  self.curve_basis = curve_years and select(2, stock_in(curve_years, fields, at)) or unfished
  self.recruitment, self.curve = fields.recruitment, recruitment.resolve(fields.recruitment, self.curve_basis)
  return self
end

return equilibrium
