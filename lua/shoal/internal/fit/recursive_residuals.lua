-- Recursive residuals of a linear model with unit errors (Brown, Durbin and Evans 1975), by Givens rotations.
-- For a state-space model whose equations are given in order of time, they are the Kalman filter's standardised
-- innovations, from a start about which nothing is known.

-- A smaller coefficient is what rounding leaves of a zero.
local negligible = 1e-7

---@class shoal.LinearEquation
---@field slopes table<integer, number> by the number of the unknown. Unknowns are numbered in order of time
---@field value number

local function span_of(slopes)
  local first, last = math.maxinteger, 0
  for position in next, slopes do
    first, last = math.min(first, position), math.max(last, position)
  end
  return first, last
end

-- Rotates the two so that the equation no longer holds this unknown.
local function eliminate(row, pivot, position)
  local size = math.sqrt(pivot[position] * pivot[position] + row[position] * row[position])
  local cosine, sine = pivot[position] / size, row[position] / size
  row.last = math.max(row.last, pivot.last)
  pivot.last = row.last
  for column = position, row.last do
    local above, below = pivot[column] or 0.0, row[column] or 0.0
    pivot[column], row[column] = cosine * above + sine * below, cosine * below - sine * above
  end
  pivot.value, row.value = cosine * pivot.value + sine * row.value, cosine * row.value - sine * pivot.value
  return cosine
end

local function absorb(pivots, equation)
  local first, last = span_of(equation.slopes)
  local row, sign = table.move(equation.slopes, first, last, first, { value = equation.value, last = last }), 1
  local position = first
  while position <= row.last do
    local slope = row[position] or 0
    if pivots[position] and slope ~= 0 then
      sign = eliminate(row, pivots[position], position) < 0 and -sign or sign
    elseif math.abs(slope) > negligible then
      pivots[position] = row
      return false
    end
    position = position + 1
  end
  return sign * row.value
end

---@param equations shoal.LinearEquation[] each value = the sum of slope times unknown, plus a standard normal error
---@return (number|false)[] residuals false where the earlier equations give no forecast
return function(equations)
  local pivots, residuals = {}, {}
  for index, equation in ipairs(equations) do
    residuals[index] = absorb(pivots, equation)
  end
  return residuals
end
