-- Where a costly function crosses zero. It may be a step function, so a bracket is always kept.
local root = {}

---@alias shoal.RootPoint { x: number, y: number }

-- Chandrupatla (1997, Advances in Engineering Software 28: 145-149): inverse quadratic interpolation where the
-- three points allow it, and otherwise bisection. The result is a share of the way from `new` to `other`.
local function next_share(new, other, old)
  local xi, phi = (new.x - other.x) / (old.x - other.x), (new.y - other.y) / (old.y - other.y)
  if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi then
    return new.y / (other.y - new.y) * old.y / (other.y - old.y)
      + (old.x - new.x) / (other.x - new.x) * new.y / (old.y - new.y) * other.y / (old.y - other.y)
  end
  return 0.5
end

---Narrows a bracket, whose ends have y of opposite signs and not 0, until it is no wider than `tolerance`.
---@param evaluate fun(x: number): shoal.RootPoint
---@param new shoal.RootPoint
---@param other shoal.RootPoint
---@param tolerance number
---@return shoal.RootPoint, shoal.RootPoint
function root.narrow(evaluate, new, other, tolerance)
  local share = 0.5
  while math.abs(other.x - new.x) > tolerance do
    local margin = 0.5 * tolerance / math.abs(other.x - new.x)
    local x = new.x + math.max(margin, math.min(share, 1 - margin)) * (other.x - new.x)
    if x == new.x or x == other.x then
      break
    end
    local point, old = evaluate(x), new
    if (point.y > 0) ~= (new.y > 0) then
      old, other = other, new
    end
    new = point
    share = next_share(new, other, old)
  end
  return new, other
end

return root
