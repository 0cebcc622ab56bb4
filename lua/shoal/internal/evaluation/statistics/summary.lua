-- Estimates over replicates, with their Monte Carlo errors. Pooled trials share random numbers replicate by
-- replicate, so the independent unit is a replicate's weighted mean over the trials.
local columns = require "shoal.native.columns"
local limits = require "shoal.internal.evaluation.statistics.limits"
local quantiles = require "shoal.native.quantiles"
local tables = require "shoal.internal.base.tables"

local summary = {}

---@class shoal.Pool
---@field weights number[] adding to one
---@field [integer] shoal.Column one for each trial

local z95 = 1.959963984540054
local few_replicates = 20

local function quantiles_of(pool, probabilities, settings)
  return table.unpack(quantiles.of({ pool }, pool.weights, probabilities, settings.quantiles)[1])
end

---Each replicate's weighted mean over the pool.
---@param pool shoal.Pool
---@return shoal.Column
function summary.replicate_means(pool)
  if #pool == 1 then
    return pool[1]
  end
  local mean = columns.new(#pool[1])
  for index, column in ipairs(pool) do
    mean:add(column, pool.weights[index])
  end
  return mean
end

local function pooled_moments(pool)
  return summary.replicate_means(pool):moments()
end

---The probabilities at the ends of a central interval, without the rounding error of 1 - 0.8.
---@param interval number
---@return number, number
function summary.tails(interval)
  return tonumber(("%.14f"):format((1 - interval) / 2)), tonumber(("%.14f"):format((1 + interval) / 2))
end

---The mean of zeros and ones, or of shares. For one trial's zeros and ones the error is the binomial one.
---@param pool shoal.Pool
---@return { estimate: number, se: number }
function summary.probability(pool)
  local mean, variance = pooled_moments(pool)
  return { estimate = math.min(mean, 1), se = math.sqrt(variance / #pool[1]) }
end

local function marks_above(pool, value)
  local marks = tables.map(pool, function(column)
    return columns.new(#column):set(column):above(value)
  end)
  marks.weights = pool.weights
  return marks
end

-- The variance of a pooled share, over what one trial's would be.
local function design_effect(marks)
  local share, variance = pooled_moments(marks)
  return share > 0 and share < 1 and variance / (share * (1 - share)) or 1
end

-- Woodruff (1952): the error of the share below the quantile, times the slope of the quantile function.
local function woodruff(pool, probability, effect, settings)
  local share_error = math.sqrt(effect * probability * (1 - probability) / #pool[1])
  local from, to = math.max(0, probability - z95 * share_error), math.min(1, probability + z95 * share_error)
  local low, high = quantiles_of(pool, { from, to }, settings)
  return low == high and 0.0 or share_error * (high - low) / (to - from)
end

-- Whether the trials lie each to one side of the quantile, but for a few replicates. The share below it then
-- hardly varies, and says little of how far the quantile does.
local function separates_trials(marks, probability)
  local across = 0
  for index, column in ipairs(marks) do
    local share = column:moments()
    across = across + marks.weights[index] * math.min(share, 1 - share)
  end
  local replicates = across * #marks[1] / math.max(table.unpack(marks.weights))
  return replicates < few_replicates and across < math.min(probability, 1 - probability) / 2
end

-- Whether the quantile is so deep in a run of equal values that no other seed would move it.
local function is_fixed(pool, probability, settings)
  local reach = 5 * math.sqrt(probability * (1 - probability) / #pool[1])
  local low, high = quantiles_of(pool, { math.max(0, probability - reach), math.min(1, probability + reach) }, settings)
  return low == high
end

local function quantile_error(pool, probability, estimate, settings)
  if #pool == 1 then
    return woodruff(pool, probability, 1, settings)
  end
  local marks = marks_above(pool, estimate)
  if #pool[1] >= 3 and separates_trials(marks, probability) and not is_fixed(pool, probability, settings) then
    return quantiles.resampled_error({ pool }, pool.weights, probability, settings.quantiles)
  end
  return woodruff(pool, probability, design_effect(marks), settings)
end

---An estimate with the central interval of the replicates.
---@param pool shoal.Pool
---@param which "median"|"mean"|number
---@param settings table
---@return { estimate: number, lower: number, upper: number, se: number? }
function summary.distribution(pool, which, settings)
  local probability, row, replicates = tonumber(which) or 0.5, {}, #pool[1]
  row.estimate, row.lower, row.upper = quantiles_of(pool, { probability, summary.tails(settings.interval) }, settings)
  if which == "mean" then
    local mean, variance = pooled_moments(pool)
    row.estimate, row.se = mean, math.sqrt(variance / (replicates - 1))
  else
    row.se = quantile_error(pool, probability, row.estimate, settings)
  end
  return row
end

-- Abramowitz and Stegun 26.2.19, good to 1.5e-7. It needs no library function, so every CPU gives the same bits.
local function normal_probability(z)
  local sum = 0
  for _, term in ipairs { 0.0000053830, 0.0000488906, 0.0000380036, 0.0032776263, 0.0211410061, 0.0498673470, 1 } do
    sum = sum * math.abs(z) + term
  end
  for _ = 1, 4 do
    sum = sum * sum
  end
  return z > 0 and 1 - 0.5 / sum or 0.5 / sum
end

---Counts the risks above a level. The error takes the years' own errors to move together, which is the worst case.
---@param risks { estimate: number, se: number }[]
---@param level number
---@return { estimate: integer, se: number }
function summary.count_above(risks, level)
  local count, chances, variance = 0, {}, 0
  for _, risk in ipairs(risks) do
    count = count + (risk.estimate > limits.just_above(level) and 1 or 0)
    if math.abs(risk.estimate - level) < 6 * risk.se then
      table.insert(chances, normal_probability((risk.estimate - level) / risk.se))
    end
  end
  for _, first in ipairs(chances) do
    for _, second in ipairs(chances) do
      variance = variance + math.min(first, second) - first * second
    end
  end
  return { estimate = count, se = math.sqrt(variance) }
end

return summary
