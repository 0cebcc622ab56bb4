-- The catch equations of a VPA, for plain and traced numbers. M and the catch are always plain.
local exact = require "shoal.internal.base.math"

local exp, log, log1p = exact.exp, exact.log, exact.log1p

---@class shoal.CatchEquation
---@field share_caught fun(f: number, m: number): number of the numbers at the start of the year
---@field solve fun(catch: number, m: number, survivors: number): number the F that leaves these survivors
---@field elasticity fun(f: number, m: number): number d ln(catch / survivors) / d ln F

-- Newton's method on ln(C / N') = ln(F (exp(Z) - 1) / Z). The start is exact as F or M goes to 0. A tape needs a fixed
-- number of steps, and these reach rounding error.
local function solve_baranov(catch, m, survivors)
  local ratio = catch / survivors
  local f = log1p(ratio * (m > 0 and m / (exp(m) - 1) or 1))
  for _ = 1, m == 0 and 0 or m <= 0.5 and 3 or 5 do
    local z = f + m
    local growth = exp(z) - 1
    f = f - log(f * growth / (z * ratio)) / (m / (f * z) + 1 / growth + 1)
  end
  return f
end

---@type table<string, shoal.CatchEquation>
return {
  baranov = {
    share_caught = function(f, m)
      local z = f + m
      return f / z * (1 - exp(-z))
    end,
    solve = solve_baranov,
    elasticity = function(f, m)
      return m / (f + m) + f / (1 - exp(-f - m))
    end,
  },
  pope = {
    share_caught = function(f, m)
      return exp(-m / 2) * (1 - exp(-f))
    end,
    solve = function(catch, m, survivors)
      return log1p(catch * exp(-m / 2) / survivors)
    end,
    elasticity = function(f)
      return f / (1 - exp(-f))
    end,
  },
}
