local native = require "shoal.native.tape"
local problems = require "shoal.internal.fit.problem"
local shoal = require "shoal"
local support = require "support"

local maths = shoal.math

local function record(objective, start)
  local tape, x = native.new(start)
  tape:finish(objective(table.unpack(x)))
  return tape
end

local function nudged(point, index, step)
  local moved = { table.unpack(point) }
  moved[index] = moved[index] + step
  return moved
end

-- The gradient is checked against the function on plain numbers, and the Hessian against the gradient.
local function check_derivatives(objective, recorded_at, point)
  local tape, step = record(objective, recorded_at), 1e-5
  local value, gradient, hessian = tape:derivatives(point)
  assert.near(objective(table.unpack(point)), value, 1e-12 * (1 + math.abs(value)))
  for i = 1, #point do
    local above, below = nudged(point, i, step), nudged(point, i, -step)
    local slope = (objective(table.unpack(above)) - objective(table.unpack(below))) / (2 * step)
    assert.near(slope, gradient[i], 1e-6 * (1 + math.abs(slope)))
    local _, gradient_above = tape:derivatives(above)
    local _, gradient_below = tape:derivatives(below)
    for j = 1, #point do
      local curvature = (gradient_above[j] - gradient_below[j]) / (2 * step)
      assert.near(curvature, hessian[(i - 1) * #point + j], 1e-6 * (1 + math.abs(curvature)))
    end
  end
end

local function compile(expression)
  return assert(load("local a, b = ... return " .. expression, expression, "t", maths))
end

describe("a tape's derivatives match finite differences", function()
  for name, operation in pairs(native.operations) do
    it("for " .. name, function()
      local takes_one = name == "negate" or pcall(operation, 1)
      local function objective(a, b)
        local result = takes_one and operation(a * b) or operation(a, b)
        return result + result * result * a
      end
      for _, point in ipairs { { 0.7, 1.9 }, { 2.3, 0.4 } } do
        check_derivatives(objective, { 1.1, 1.3 }, point)
      end
    end)
  end

  for _, expression in ipairs {
    "(a + b) * (2 - a) / (b - 5) - -a + 3 / b",
    "a * a + a / a + (a * a) ^ (a * a)",
    "a ^ 3 + 2 ^ a + (a * b) ^ 2 + a ^ 1 + a ^ 0 + a ^ -2",
    "a % b * a + a // b * b + 7 % b",
    "abs(a) * b + logistic(a * b) + tanh(a) * atan(a * b)",
    "max(a, b, 0.5) * min(a, b * b, 1)",
    "choose(a, log(a) * b, sqrt(-a) * b)",
    "sqrt(max(a, 0)) * b",
    "sum { a * b, b, 3, exp(a) }",
    "lgamma(40 * b) / 40 + lgamma(b / 9)",
  } do
    it("for " .. expression .. ", on both sides of zero", function()
      check_derivatives(compile(expression), { 1.1, 1.3 }, { 0.7, 1.9 })
      check_derivatives(compile(expression), { 1.1, 1.3 }, { -1.3, 0.6 })
    end)
  end

  it("where a residual or a base is exactly zero", function()
    check_derivatives(compile("(a * b - 2) ^ 2 + (a - 1) ^ 3 + 0 ^ b + sqrt(0 * a)"), { 3, 3 }, { 1, 2 })
  end)

  it("for random programs of more parameters than one sweep carries", function()
    local steps = { "a + b", "a - b", "sin(a * b)", "a / (2 + cos(b))", "logistic(a) * b", "log1p(a ^ 2) - b" }
    for seed = 1, 10 do
      local function pick(count, ...)
        return 1 + math.floor(count * native.uniform(seed, ...))
      end
      local point, program = {}, {}
      for index = 1, 19 do
        point[index] = native.uniform(seed, 0, index)
      end
      for line = 1, 60 do
        program[line] = compile(steps[pick(#steps, line, 0)])
      end
      check_derivatives(function(...)
        local numbers = { ... }
        for line, step in ipairs(program) do
          table.insert(numbers, step(numbers[pick(#numbers, line, 1)], numbers[pick(#numbers, line, 2)]))
        end
        return maths.sum(numbers)
      end, point, point)
    end
  end)
end)

describe("shoal.math on plain numbers", function()
  it("agrees with the C library and with closed forms", function()
    for _, name in ipairs { "abs", "atan", "cos", "exp", "log", "sin", "sqrt" } do
      support.close(math[name](0.37), maths[name](0.37), 1e-15, name)
    end
    support.close(math.log(24), maths.lgamma(5), 1e-15)
    support.close(0.75, maths.logistic(math.log(3)), 1e-15)
    support.close(0.8, maths.tanh(math.log(3)), 1e-15)
    support.close(1e-20, maths.log1p(1e-20), 1e-15)
    assert.same({ 0, 1 }, { maths.logistic(-1000), maths.logistic(1000) })
    assert.same(
      { 5, -1, 6, 0 },
      { maths.max(1, 5, 2), maths.min(1, 5, -1), maths.sum { [1990] = 1, x = 5 }, maths.sum {} }
    )
    assert.same(
      { 1, 2, 1, 2 },
      { maths.choose(3, 1, 2), maths.choose(0, 1, 2), maths.choose(true, 1, 2), maths.choose(false, 1, 2) }
    )
  end)

  it("passes NaN on", function()
    for _, result in ipairs { maths.max(0 / 0, 1), maths.min(1, 0 / 0), maths.choose(0 / 0, 1, 2) } do
      assert.is_true(result ~= result)
    end
  end)

  it("refuses what is not a number", function()
    support.fails(compile("exp(nil)"), "shoal.math.exp needs a number but was given nil")
    support.fails(compile("max({ 1, 2 })"), "shoal.math.max needs a number but was given a table")
    support.fails(compile("log(8, 2)"), "shoal.math.log takes one number")
    support.fails(compile("sum { 1, 'x' }"), 'the entry 2 must be a number, not "x"')
  end)
end)

describe("a recorded problem", function()
  it("is fitted again to replaced data, warm, without running the objective", function()
    local calls = 0
    local problem = problems.new {
      parameters = { log_mean = { start = 0 } },
      data = { counts = { 1, 1, 1 } },
      objective = function(p, data)
        calls = calls + 1
        return 3 * maths.exp(p.log_mean) - maths.sum(data.counts) * p.log_mean, { mean = maths.exp(p.log_mean) }
      end,
    }
    local x, verdict = problem:minimise()
    for round = 1, 200 do
      local counts = { round, 50 * native.uniform(1, round, 1), 2 }
      problem:set { counts = counts }
      x, verdict = problem:minimise(x, { warm = true, quick = true })
      assert.is_true(verdict.converged)
      support.close(maths.sum(counts) / 3, problem:values(x).mean, 1e-5)
    end
    assert.is_true(verdict.iterations < 10)
    assert.equal(1, calls)
  end)
end)
