-- The random numbers that a script asks for by their address.
local kernels = require "shoal.native.kernels"
local tables = require "shoal.internal.base.tables"

-- Which kind of draw came first at each address. A worker keeps this for each replicate of its block.
local claims_by_lane = {}

local function claims()
  local replicate, owner, lane = debug.getregistry()["shoal.replicate"], "script", 0
  if replicate then
    local cell, number, _, running_lane = replicate.where()
    owner, lane = cell .. " " .. number, running_lane
  end
  if not claims_by_lane[lane] or claims_by_lane[lane].owner ~= owner then
    claims_by_lane[lane] = { owner = owner }
  end
  return claims_by_lane[lane]
end

-- The two kinds would share their bits, so the one that comes second has a stream of its own.
local function comes_second(is_normal, given)
  local held, address = claims(), ("jjjs"):pack(given.seed, given.year, given.age, given.stream)
  if held[address] == nil then
    held[address] = is_normal
  end
  return held[address] ~= is_normal
end

---@param is_normal boolean
---@return fun(given: table): number|number[] draw takes the fields of shoal.random
local function drawer(is_normal)
  return function(given)
    local is_apart = comes_second(is_normal, given)
    local draws = tables.map(
      tables.sequence(given.replicate, given.replicate + (given.replicates or 1) - 1),
      function(replicate)
        return kernels.draw(is_normal, given.seed, given.stream, replicate, given.year, given.age, is_apart)
      end
    )
    return given.replicates and draws or draws[1]
  end
end

return { normal = drawer(true), uniform = drawer(false) }
