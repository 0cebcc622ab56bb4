-- Negative log densities of correlated errors. Each error is taken given those before it, which keeps the tape short.
-- For plain and traced numbers.
local exact = require "shoal.internal.base.math"

local exp, log, sqrt = exact.exp, exact.log, exact.sqrt

local density = {}

local half_log_two_pi = 0.5 * log(2 * math.pi)
local student_peak = 2 / (math.pi * sqrt(3)) -- the density of t with 3 degrees of freedom, at 0

---Turns errors of unit variance into independent ones.
---@class shoal.Correlation
---@field whiten fun(errors: number[]): number[]
---@field log_scale number half the log determinant of the correlation matrix

---@type shoal.Correlation
density.independent = {
  log_scale = 0,
  whiten = function(errors)
    return errors
  end,
}

-- The error at k has the mean slopes[k] times what `carry` keeps of those before it, and the variance variances[k].
local function sequential(slopes, variances, carry)
  local scales, log_scale = {}, 0
  for position = 2, #variances do
    scales[position], log_scale = 1 / sqrt(variances[position]), log_scale + 0.5 * log(variances[position])
  end
  local function whiten(errors)
    local white, carried = { errors[1] }, errors[1]
    for position = 2, #errors do
      white[position] = (errors[position] - slopes[position] * carried) * scales[position]
      carried = carry and carry(carried, errors[position]) or errors[position]
    end
    return white
  end
  return { whiten = whiten, log_scale = log_scale }
end

---The correlation of two errors is the product of those of the neighbours between them.
---@param neighbours number[] the correlation of each error with the next
---@return shoal.Correlation
function density.chain(neighbours)
  local slopes, variances = { 0 }, { 1 }
  for position, rho in ipairs(neighbours) do
    slopes[position + 1], variances[position + 1] = rho, 1 - rho * rho
  end
  return sequential(slopes, variances)
end

---All pairs have the same correlation.
---@param rho number
---@param count integer
---@return shoal.Correlation
function density.equal(rho, count)
  local slopes, variances = { 0 }, { 1 }
  for before = 1, count - 1 do
    slopes[before + 1] = rho / (1 + (before - 1) * rho)
    variances[before + 1] = 1 - before * rho * slopes[before + 1]
  end
  return sequential(slopes, variances, function(total, error)
    return total + error
  end)
end

local function less_products(value, first, second, count)
  for position = 1, count do
    value = value - first[position] * second[position]
  end
  return value
end

---Any correlation, by its Cholesky factor.
---@param matrix number[][] at least its lower triangle
---@return shoal.Correlation
function density.general(matrix)
  local factor, log_scale = {}, 0
  for row = 1, #matrix do
    factor[row] = {}
    for column = 1, row do
      local rest = less_products(matrix[row][column], factor[row], factor[column], column - 1)
      factor[row][column] = row == column and sqrt(rest) or rest / factor[column][column]
    end
    log_scale = log_scale + log(factor[row][row])
  end
  local function whiten(errors)
    local white = {}
    for row, error in ipairs(errors) do
      white[row] = less_products(error, factor[row], white, row - 1) / factor[row][row]
    end
    return white
  end
  return { whiten = whiten, log_scale = log_scale }
end

local function mixture(square, share)
  local student = 1 + square / 3
  return -log((1 - share) * exp(-0.5 * square - half_log_two_pi) + share * student_peak / (student * student))
end

---@param errors number[]
---@param log_sds number[]
---@param correlation shoal.Correlation
---@param heavy_tails number the share of Student's t, a plain number
---@return number
function density.of(errors, log_sds, correlation, heavy_tails)
  local scaled, constant = {}, correlation.log_scale
  for position, error in ipairs(errors) do
    scaled[position], constant = error * exp(-log_sds[position]), constant + log_sds[position]
  end
  local total
  for _, white in ipairs(correlation.whiten(scaled)) do
    local term = heavy_tails > 0 and mixture(white * white, heavy_tails) or white * white
    total = total and total + term or term
  end
  return heavy_tails > 0 and total + constant or 0.5 * total + (constant + #errors * half_log_two_pi)
end

return density
