-- Functions of plain and traced numbers alike, with the same bits on every CPU.
local errors = require "shoal.internal.base.errors"
local native = require "shoal.native.tape"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local operations = native.operations
local exact = {}

exact.number = types.new {
  description = "a number",
  annotation = "number",
  matches = function(value)
    return type(value) == "number" or native.is_traced(value)
  end,
}

for _, name in ipairs { "abs", "atan", "cos", "exp", "lgamma", "log", "log1p", "logistic", "sin", "sqrt", "tanh" } do
  exact[name] = operations[name]
end

for _, name in ipairs { "max", "min" } do
  local operation = operations[name]
  exact[name] = function(x, y, ...)
    local best = operation(x, y)
    for index = 1, select("#", ...) do
      best = operation(best, (select(index, ...)))
    end
    return best
  end
end

---@param test number|boolean
---@param positive number
---@param otherwise number
---@return number
function exact.choose(test, positive, otherwise)
  if type(test) == "boolean" then
    test = test and 1 or 0
  end
  return operations.when(test, positive) + operations.unless(test, otherwise)
end

---@param terms table<any, number>
---@return number
function exact.sum(terms)
  if type(terms) ~= "table" then
    errors.raise("shoal.math.sum needs a table of numbers, not %s", errors.show(terms))
  end
  local total
  for _, key in ipairs(tables.keys(terms)) do
    local term = terms[key]
    if not exact.number.matches(term) then
      errors.raise("shoal.math.sum: the entry %s must be a number, not %s", errors.show(key), errors.show(term))
    end
    total = total and total + term or term
  end
  return total or 0
end

return exact
