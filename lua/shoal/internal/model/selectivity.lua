-- The selectivity curves' formulas. Their parameters may be plain or traced numbers.
local exact = require "shoal.internal.base.math"

local formulas = {}

local function half_normal(distance, width)
  local z = exact.max(distance, 0) / width
  return exact.exp(-z * z / 2)
end

-- No decline after `flat_from`.
local function beyond_top(p, age)
  return exact.max((p.flat_from and math.min(age, p.flat_from) or age) - p.peak - (p.top or 0), 0)
end

---@param p { peak: number, left: number, right: number, top?: number, flat_from?: number }
---@param age number
---@return number
function formulas.double_normal(p, age)
  return half_normal(p.peak - age, p.left) * half_normal(beyond_top(p, age), p.right)
end

---@param p { peak: number, left: number, decline: number, top?: number, flat_from?: number }
---@param age number
---@return number
function formulas.normal_exponential(p, age)
  return half_normal(p.peak - age, p.left) * exact.exp(-p.decline * beyond_top(p, age))
end

---@param p { peak: number, left: number }
---@param age number
---@return number
function formulas.flat_top(p, age)
  return half_normal(p.peak - age, p.left)
end

---@param p { age50: number, age95: number }
---@param age number
---@return number
function formulas.logistic(p, age)
  return exact.logistic(exact.log(19) * (age - p.age50) / (p.age95 - p.age50))
end

return formulas
