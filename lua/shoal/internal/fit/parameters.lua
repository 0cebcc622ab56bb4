-- A fit's parameters: their fields, their layout as one vector, and starting points.
local native = require "shoal.native.tape"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local exp, log = native.operations.exp, native.operations.log

local parameters = {}

local key = types.either(types.integer(), types.text)
local numbers =
  types.either(types.number(), types.map(key, types.number(), { description = "a table of numbers by element" }))

parameters.type = types.map(
  types.text,
  types.record {
    { "start", numbers, required = true, meaning = "Where the search begins. A table makes the parameter a vector." },
    { "lower", numbers, meaning = "The lowest value allowed." },
    { "upper", numbers, meaning = "The highest value allowed." },
    { "over", types.range, meaning = "Makes the parameter a vector, with an element for each of these years or ages." },
    { "phase", types.integer { min = 1 }, default = 1, meaning = "It stays at its start until this phase." },
    { "fixed", types.boolean, default = false, meaning = "Whether it stays at its start throughout." },
    {
      "random",
      types.boolean,
      meaning = "Makes it a random effect, which is integrated out. Its density belongs in the objective.",
    },
    {
      "spread",
      types.non_negative,
      meaning = "Further starts are drawn this far either side of `start`. By default, from between the bounds.",
    },
  },
  { merges = true }
)

---One number of the vector that the optimiser moves.
---@class shoal.Element
---@field name string of its parameter
---@field key? integer|string within a vector parameter
---@field label string "rate" or "recruits[1990]"
---@field start number
---@field lower number
---@field upper number
---@field phase number infinite for one that is fixed
---@field spread? number
---@field random? boolean whether it is integrated out

local function keys_of(parameter, at)
  if parameter.over and ranges.is_open(parameter.over) then
    types.fail(types.inside(at, "over"), "must have an end")
  end
  return parameter.over and ranges.expand(parameter.over)
    or type(parameter.start) == "table" and tables.keys(parameter.start)
end

local function check_keys(parameter, keys, at)
  local known = tables.set(keys or {})
  for _, field in ipairs { "start", "lower", "upper" } do
    for given in pairs(type(parameter[field]) == "table" and parameter[field] or {}) do
      if not known[given] then
        types.fail(types.inside(at, field), "has a value for %s, which is not an element of the parameter", given)
      end
    end
  end
end

local function new_element(name, element_key, parameter, at)
  local element = {
    name = name,
    key = element_key,
    label = element_key and ("%s[%s]"):format(name, element_key) or name,
    lower = -math.huge,
    upper = math.huge,
    phase = parameter.fixed and math.huge or parameter.phase,
    spread = parameter.spread,
    random = parameter.random or nil,
  }
  for _, field in ipairs { "start", "lower", "upper" } do
    local given = parameter[field]
    element[field] = type(given) == "number" and given or given and given[element_key] or element[field]
  end
  at = element_key and types.inside(at, element_key) or at
  if not element.start then
    types.fail(at, "has no start")
  elseif element.lower > element.upper then
    types.fail(at, "has its lower bound, %g, above its upper bound, %g", element.lower, element.upper)
  elseif element.start < element.lower or element.start > element.upper then
    types.fail(at, "starts at %g, outside its bounds of %g to %g", element.start, element.lower, element.upper)
  elseif element.lower == element.upper then
    element.phase = math.huge
  end
  return element
end

---@param declared table checked by `parameters.type`
---@param at shoal.At
---@return shoal.Element[]
function parameters.elements(declared, at)
  local elements = {}
  for name, parameter in pairs(declared) do
    local inside = types.inside(at, name)
    local keys = keys_of(parameter, inside)
    check_keys(parameter, keys, inside)
    if keys and #keys == 0 then
      types.fail(inside, "has no elements")
    elseif parameter.random and (parameter.lower or parameter.upper) then
      types.fail(inside, "is random, so it cannot have bounds. Use its log or logit as the random effect")
    end
    for index = 1, keys and #keys or 1 do
      table.insert(elements, new_element(name, keys and keys[index] or nil, parameter, inside))
    end
  end
  return elements[1] and elements or types.fail(at, "must not be empty")
end

---The vector's numbers by parameter name, and within a vector parameter by key.
---@param elements shoal.Element[]
---@param vector any[]
---@return table
function parameters.by_name(elements, vector)
  local named = {}
  for index, element in ipairs(elements) do
    if element.key then
      named[element.name] = named[element.name] or {}
      named[element.name][element.key] = vector[index]
    else
      named[element.name] = vector[index]
    end
  end
  return named
end

local function draw(element, uniform)
  local start, lower, upper = element.start, element.lower, element.upper
  if not element.spread and upper - lower < math.huge then
    return lower > 0 and lower * exp(uniform * log(upper / lower)) or lower + uniform * (upper - lower)
  elseif not element.spread and lower >= 0 and start > 0 then
    lower, upper = math.max(lower, start / 10), start * 10
    return lower * exp(uniform * log(upper / lower))
  end
  local spread = element.spread or math.max(math.abs(start), 1)
  lower, upper = math.max(lower, start - spread), math.min(upper, start + spread)
  return lower + uniform * (upper - lower)
end

---The first start is the one given; the others are drawn at random, but for the random effects.
---@param elements shoal.Element[]
---@param seed integer
---@param number integer
---@return number[]
function parameters.start(elements, seed, number)
  return tables.map(elements, function(element, index)
    local stays = number == 1 or element.phase == math.huge or element.random
    return stays and element.start or draw(element, native.uniform(seed, number, index))
  end)
end

return parameters
