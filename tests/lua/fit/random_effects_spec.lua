local kernels = require "shoal.native.kernels"
local problems = require "shoal.internal.fit.problem"
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local maths = shoal.math
local log = maths.log

local function normal(residual, sd)
  return log(2 * math.pi) / 2 + log(sd) + (residual / sd) ^ 2 / 2
end

-- A stationary autoregression, seen with error.
local function series(years, seed)
  local seen, state = {}, 0
  for year = 1, years do
    state = 0.8 * state + 0.5 * kernels.draw(true, seed, "process", 1, year, 0)
    seen[year] = state + 0.4 * kernels.draw(true, seed, "observation", 1, year, 0)
  end
  return seen
end

local function autoregression(seen, changes)
  return {
    parameters = tables.merge({
      rho = { start = 0.5, lower = -0.99, upper = 0.99 },
      process = { start = 1, lower = 0.01 },
      observation = { start = 1, lower = 0.01 },
      state = { start = 0, over = "1-" .. #seen, random = true },
    }, changes),
    objective = function(p, data)
      local total = normal(p.state[1], p.process / maths.sqrt(1 - p.rho ^ 2))
      for year, value in ipairs(data or seen) do
        total = total + normal(value - p.state[year], p.observation)
        total = total + (year > 1 and normal(p.state[year] - p.rho * p.state[year - 1], p.process) or 0)
      end
      return total, { next = p.rho * p.state[#seen] }
    end,
  }
end

-- Kalman's filter and Rauch, Tung and Striebel's smoother. For plain and traced numbers.
local function kalman(seen, p)
  local total, means, variances, ahead = 0, {}, {}, { p.process ^ 2 / (1 - p.rho ^ 2) }
  for year, value in ipairs(seen) do
    local mean, spread = p.rho * (means[year - 1] or 0), ahead[year] + p.observation ^ 2
    total = total + normal(value - mean, maths.sqrt(spread))
    means[year] = mean + ahead[year] / spread * (value - mean)
    variances[year] = ahead[year] * (1 - ahead[year] / spread)
    ahead[year + 1] = p.rho ^ 2 * variances[year] + p.process ^ 2
  end
  for year = #seen - 1, 1, -1 do
    local gain = p.rho * variances[year] / ahead[year + 1]
    means[year] = means[year] + gain * (means[year + 1] - p.rho * means[year])
    variances[year] = variances[year] + gain ^ 2 * (variances[year + 1] - ahead[year + 1])
  end
  return total, { mean = means, variance = variances }
end

describe("a linear Gaussian model with random effects", function()
  local seen = series(80, 1)
  local fit = shoal.fit(autoregression(seen))

  it("matches the Kalman filter and smoother, with the parameters' uncertainty", function()
    local parameters = autoregression(seen).parameters
    parameters.state = nil
    local exact = shoal.fit {
      parameters = parameters,
      objective = function(p)
        return kalman(seen, p)
      end,
    }
    assert.is_true(fit.converged and exact.converged)
    assert.near(exact.objective, fit.objective, 1e-8)
    for name in pairs(parameters) do
      assert.near(exact.estimate[name], fit.estimate[name], 1e-5)
      assert.near(exact.se[name], fit.se[name], 1e-5)
    end
    for year = 1, #seen do
      assert.near(exact.estimate.mean[year], fit.estimate.state[year], 1e-5)
      assert.near(math.sqrt(exact.estimate.variance[year] + exact.se.mean[year] ^ 2), fit.se.state[year], 1e-5)
    end
    assert.near(exact:covariance("rho", "mean[7]"), fit:covariance("rho", "state[7]"), 1e-6)
  end)

  it("needs no parameter to estimate", function()
    local fixed = { fixed = true }
    local given = fit:with { parameters = { rho = fixed, process = fixed, observation = fixed } }
    local total, smoothed = kalman(seen, { rho = 0.5, process = 1, observation = 1 })
    assert.near(total, given.objective, 1e-10)
    assert.near(smoothed.variance[9], given.se.state[9] ^ 2, 1e-12)
    local alone = shoal.fit {
      parameters = { effect = { start = 0, random = true } },
      objective = function(p)
        return normal(p.effect - 3, 2)
      end,
    }
    assert.equal("converged", alone.verdict)
    assert.near(0, alone.objective, 1e-12)
    assert.near(2, alone.se.effect, 1e-12)
  end)

  it("keeps phases, bounds, fixed effects and several starts", function()
    local phased = fit:with { parameters = { state = { phase = 2 }, rho = { phase = 3 } }, starts = 3 }
    assert.near(fit.objective, phased.objective, 1e-7)
    local bounded = fit:with { parameters = { rho = { start = 0, upper = 0.3 } } }
    local fixed = fit:with { parameters = { rho = { start = 0.3, fixed = true } } }
    assert.same({ 0.3, 0 }, { bounded.estimate.rho, bounded.se.rho })
    assert.near(fixed.objective, bounded.objective, 1e-7)
    assert.near(fixed.se.state[5], bounded.se.state[5], 1e-5)
    local held = fit:with { parameters = { state = { fixed = true } } }
    local plain = fit:with { parameters = { state = { fixed = true, random = false } } }
    assert.near(plain.objective, held.objective, 1e-7)
    assert.equal(0, held.se.state[5])
  end)

  it("draws with the covariances that it reports, by seed", function()
    local draws, labels = fit:draws { count = 4000 }, { "rho", "state[80]", "state[79]", "next" }
    local function deviations(draw)
      local best = fit.estimate
      return {
        draw.rho - best.rho,
        draw.state[80] - best.state[80],
        draw.state[79] - best.state[79],
        draw.next - best.next,
      }
    end
    for row, first in ipairs(labels) do
      for column, second in ipairs(labels) do
        local sum = 0
        for _, draw in ipairs(draws) do
          sum = sum + deviations(draw)[row] * deviations(draw)[column]
        end
        local scale = math.sqrt(fit:covariance(first, first) * fit:covariance(second, second))
        assert.near(fit:covariance(first, second), sum / #draws, 4 * math.sqrt(2 / #draws) * scale)
      end
    end
    assert.same(draws[2], fit:draws({ count = 2 })[2])
    assert.are_not.equal(draws[1].rho, fit:draws({ count = 1, seed = 2 })[1].rho)
  end)

  it("gives the same draws when its tape must be recorded again, as in a worker", function()
    local fresh = shoal.fit(autoregression(seen))
    local draws = fresh:draws { count = 2 }
    require("shoal.internal.fit.uncertainty").keep(fresh, nil)
    assert.same(draws, fresh:draws { count = 2 })
  end)

  it("refits warm to other data, whatever it fitted before", function()
    local problem = problems.new(tables.merge(autoregression(seen), { data = seen }))
    local x = problem:minimise()
    local options = { curvature = problem:curvature(), quick = true }
    local function refit(seed)
      problem:set(series(80, seed))
      return { problem:minimise(x, options) }
    end
    local first = refit(2)
    refit(3)
    assert.same(first, refit(2))
    assert.near(shoal.fit(autoregression(series(80, 2))).objective, first[2].objective, 1e-6)
  end)
end)

describe("the marginal objective", function()
  local terms = {
    power = function(a, b)
      return a ^ b + a ^ 3 + 2 ^ b + a ^ a
    end,
    quotient = function(a, b)
      return a / b - 1 / a + b / b + (a * b) % 7 + a // 9 - a * a * -b
    end,
    choice = function(a, b)
      return maths.max(a * b, -b) * maths.min(a, 9 * b) + maths.choose(a, b * log(a), maths.sqrt(-a) * log(-b))
    end,
  }
  for name in ("exp log log1p sqrt abs logistic lgamma sin cos atan tanh"):gmatch("%S+") do
    terms[name] = function(a, b)
      return maths[name](a * b) * b
    end
  end
  for name, term in pairs(terms) do
    it("has the tape's Hessian and the gradient that differences give, through " .. name, function()
      local problem = problems.new {
        parameters = { a = { start = 1.1 }, u = { start = { 1, 1.2 }, random = true } },
        objective = function(p)
          return term(p.u[1] * p.a, p.u[2]) + term(p.a, p.u[1]) + 20 * ((p.u[1] - 1) ^ 2 + (p.u[2] - p.a) ^ 2)
        end,
      }
      local found = problem:marginal { 1.1, 1, 1.2 }
      local joint, gradient, hessian = problem.tape:derivatives(found.x)
      assert.near(joint, found.joint, 1e-12)
      assert.near(0, math.abs(gradient[2]) + math.abs(gradient[3]), 1e-7)
      assert.near(log(hessian[5] * hessian[9] - hessian[6] ^ 2), found.log_determinant, 1e-11)
      local rise = problem:marginal({ 1.1001, 1, 1.2 }).objective - problem:marginal({ 1.0999, 1, 1.2 }).objective
      assert.near(rise / 2e-4, found.gradient[1], 1e-5)
    end)
  end
end)

describe("a fit with random effects that cannot succeed", function()
  before_each(quiet.start)
  after_each(quiet.stop)

  local function run(body, effect)
    return support.run_script(([[
      local shoal = require "shoal"
      local fit = shoal.fit {
        parameters = { mean = { start = 1 }, other = { start = 1 }, effect = %s },
        objective = function(p)
          local u = p.effect
          return (p.mean - u[1]) ^ 2 + (u[1] - 2) ^ 2 + %s
        end,
      }
      fit:print()
      fit:draws { count = 1 }
    ]]):format(effect or '{ start = 0, over = "1-3", random = true }', body))
  end

  for body, message in pairs {
    ["p.other ^ 2 + u[3] ^ 2"] = "is singular at effect[2]",
    ["p.other ^ 2 + u[3] ^ 2 + u[2]"] = "is singular at effect[2]",
    ["p.other ^ 2 + (u[3] - u[2] - 1) ^ 2"] = "is singular at effect[",
    ["p.other ^ 2 + u[2] ^ 2 - u[3] ^ 2"] = "is indefinite at effect[3]",
    ["p.other ^ 2 + u[2] ^ 2 - (u[3] - 1) ^ 2"] = "is indefinite at effect[3]",
    ["p.other ^ 2 + u[3] ^ 2 + shoal.math.exp(u[2])"] = "is singular at effect[2]",
    ["u[2] ^ 2 + u[3] ^ 2"] = "the data may not determine other",
    ["u[3] ^ 2 + u[2] ^ 2 + (u[2] - p.other) ^ 2 - p.other ^ 2 / 2"] = "the data may not determine other",
    ["u[3] ^ 2 + (u[2] / p.other) ^ 2 / 2 + shoal.math.log(p.other)"] = "the data may not determine other",
  } do
    it("names the cause in " .. body, function()
      support.contains(run(body).stderr, message, "nothing can be drawn")
    end)
  end

  it("names one of two variances of which the data give only the sum", function()
    for seed = 1, 10 do
      local fit = shoal.fit {
        parameters = { a = { start = 0 }, b = { start = seed / 7 }, u = { start = 0, over = "1-40", random = true } },
        objective = function(p)
          local total = 0
          for index, value in ipairs(series(40, seed)) do
            total = total + normal(value - p.u[index], maths.exp(p.a)) + normal(p.u[index], maths.exp(p.b))
          end
          return total
        end,
      }
      assert.matches("the data may not determine [ab]", fit.verdict)
    end
  end)

  it("stops where a variance vanishes, at the limit of the objective, and names it", function()
    local result = support.run_script [[
      local shoal = require "shoal"
      local fit = shoal.fit {
        parameters = { log_sd = { start = 0 }, walk = { start = 0, over = "1-50", random = true } },
        objective = function(p)
          local total = 0
          for year, state in ipairs(p.walk) do
            total = total + ((-1) ^ year - state) ^ 2 / 2
            total = total + (year > 1 and p.log_sd + ((state - p.walk[year - 1]) / shoal.math.exp(p.log_sd)) ^ 2 / 2 or 0)
          end
          return total
        end,
      }
      print(fit.verdict, math.abs(fit.objective - (25 + math.log(50) / 2 - 25 * math.log(2 * math.pi))) < 1e-5)
    ]]
    assert.equal("converged\ttrue\n", result.stdout)
    support.contains(result.stderr, "the data hardly inform log_sd")
  end)

  it("refuses bounds on a random effect", function()
    support.contains(run("0", "{ start = 1, lower = 0, random = true }").stderr, "effect", "cannot have bounds")
  end)
end)
