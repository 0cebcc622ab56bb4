-- The random numbers of an evaluation, by their address.
local functions = require "shoal.internal.base.functions"
local kernels = require "shoal.native.kernels"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local fields = {
  {
    "stream",
    types.name,
    required = true,
    meaning = 'The name of the process, such as "recruitment" or "survey NAME".',
  },
  { "seed", types.integer { min = 0 }, default = 1, meaning = "As in a design." },
  {
    "replicates",
    types.integer { min = 1, max = 10000000 },
    meaning = "Gives a list, with a draw for each of this many replicates.",
  },
  { "replicate", types.integer { min = 1 }, default = 1, meaning = "The replicate, or the first of them." },
  { "year", types.year, default = 0, meaning = "Each year has its own draw." },
  { "age", types.integer { min = 0, max = 2147483647 }, default = 0, meaning = "So has each age, or any other index." },
}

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

local function definition(summary, is_normal)
  local function run(given)
    local is_apart = comes_second(is_normal, given)
    local draws = tables.map(
      tables.sequence(given.replicate, given.replicate + (given.replicates or 1) - 1),
      function(replicate)
        return kernels.draw(is_normal, given.seed, given.stream, replicate, given.year, given.age, is_apart)
      end
    )
    return given.replicates and draws or draws[1]
  end
  return { summary = summary, fields = fields, returns = "number|number[]", run = run }
end

return functions("shoal.random", {
  normal = definition("A standard normal draw. Within a script, the same fields always give the same number.", true),
  uniform = definition(
    "A draw between 0 and 1. If a script asks for both kinds with the same fields, the later kind gets its own stream.",
    false
  ),
})
