-- Functions of plain and traced numbers alike, with the same bits on every CPU.
local api = require "shoal.internal.base.api"
local exact = require "shoal.internal.base.math"
local types = require "shoal.internal.base.types"

local function argument(name, meaning, argument_type)
  return { name, argument_type or exact.number, required = true, meaning = meaning }
end

local x = argument("x", "A plain or traced number.")

local function of_one_number(summary, operation)
  return { summary = summary, arguments = { x }, returns = "number", unchecked = operation }
end

local function of_several_numbers(summary, operation)
  local arguments = { x, argument("y", "Another. More may follow.") }
  return { summary = summary, arguments = arguments, returns = "number", unchecked = operation }
end

return api.namespace("shoal.math", {
  abs = of_one_number("The absolute value.", exact.abs),
  atan = of_one_number("The arc tangent, in radians.", exact.atan),
  cos = of_one_number("The cosine of an angle in radians.", exact.cos),
  exp = of_one_number("The exponential.", exact.exp),
  lgamma = of_one_number("The logarithm of the gamma function, for x above 0.", exact.lgamma),
  log = of_one_number("The natural logarithm.", exact.log),
  log1p = of_one_number("log(1 + x), accurate for small x.", exact.log1p),
  logistic = of_one_number("1 / (1 + exp(-x)).", exact.logistic),
  sin = of_one_number("The sine of an angle in radians.", exact.sin),
  sqrt = of_one_number("The square root.", exact.sqrt),
  tanh = of_one_number("The hyperbolic tangent.", exact.tanh),
  max = of_several_numbers("The largest of two or more numbers.", exact.max),
  min = of_several_numbers("The smallest of two or more numbers.", exact.min),
  choose = {
    summary = "One of two numbers, by the sign of a third: an objective's `if`.",
    arguments = {
      argument(
        "test",
        "For `a > b`, write `a - b`. May also be true or false.",
        types.either(exact.number, types.boolean)
      ),
      argument("positive", "The result when `test` is above zero."),
      argument("otherwise", "The result when it is not."),
    },
    returns = "number",
    unchecked = exact.choose,
  },
  sum = {
    summary = "The sum of a table's entries, in the order of their keys.",
    arguments = {
      argument(
        "terms",
        "A list, or a table by year, age or name.",
        types.map(types.anything, exact.number, { description = "a table, each a number" })
      ),
    },
    returns = "number",
    unchecked = exact.sum,
  },
})
