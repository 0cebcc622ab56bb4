-- Three models against TMB's answers (Kristensen and others 2016).
local problems = require "shoal.internal.fit.problem"
local shoal = require "shoal"
local support = require "support"

local exp, log = shoal.math.exp, shoal.math.log

local function normal(residual, log_sd)
  return log(2 * math.pi) / 2 + log_sd + (residual / exp(log_sd)) ^ 2 / 2
end

local objectives = {}

function objectives.theta_logistic(p, rows)
  local total = 0
  for time, row in ipairs(rows) do
    total = total + normal(row.Y - p.u[time], p.logR / 2)
    if time > 1 then
      local last = p.u[time - 1]
      local growth = exp(p.logr0) * (1 - (exp(last) / exp(p.logK)) ^ exp(p.logtheta))
      total = total + normal(p.u[time] - last - growth, p.logQ / 2)
    end
  end
  return total
end

function objectives.random_walk_3d(p, rows)
  local total, rho = 0, shoal.math.tanh(p.transf_rho)
  for time, row in ipairs(rows) do
    local before
    for series = 1, 3 do
      local index, log_sd = 3 * (time - 1) + series, p["logsd" .. series]
      total = total + normal(row["y" .. series] - p.u[index], p["logsdObs" .. series])
      if time > 1 then
        local step = (p.u[index] - p.u[index - 3]) / exp(log_sd)
        total = total + log_sd + (before and normal(step - rho * before, log(1 - rho ^ 2) / 2) or normal(step, 0))
        before = step
      end
    end
  end
  return total
end

function objectives.ordinal_glmm(p, rows)
  local total, cuts = 0, { p.k1 }
  for level = 2, 6 do
    cuts[level] = cuts[level - 1] + exp(p["k" .. level])
  end
  for _, effect in ipairs(p.u) do
    total = total + normal(effect, 0)
  end
  for _, row in ipairs(rows) do
    local predictor = row.x1 * p.b1 + row.x2 * p.b2 + row.x3 * p.b3 + exp(p.logsigma) * p.u[row.group]
    local up_to = row.y == 7 and 1 or shoal.math.logistic(cuts[row.y] - predictor)
    local below = row.y == 1 and 0 or shoal.math.logistic(cuts[row.y - 1] - predictor)
    total = total - log(1e-20 + (up_to - below))
  end
  return total
end

for name, objective in pairs(objectives) do
  describe("the Laplace approximation of " .. name, function()
    local function read(file)
      return shoal.read.table(support.outside(("random_effects/%s/%s.csv"):format(name, file)))
    end
    local rows, fixed, random, expected = read("data"), read("expected_parameters"), read("expected_random"), {}
    for _, row in ipairs(read("expected_objective")) do
      expected[row.quantity] = row.value
    end
    local settings = { parameters = { u = { start = 0, over = "1-" .. #random, random = true } } }
    for _, row in ipairs(fixed) do
      settings.parameters[row.name] = { start = row.start }
    end
    function settings.objective(p)
      return objective(p, rows)
    end

    it("has TMB's value and gradient at the start", function()
      local problem, start, gradient = problems.new(settings), {}, {}
      for index, element in ipairs(problem.elements) do
        start[index] = element.start
      end
      local found = problem:marginal(start)
      assert.near(expected.marginal_nll_at_start, found.objective, 1e-6)
      for index, element in ipairs(problem.elements) do
        gradient[element.label] = found.gradient[index]
      end
      for _, row in ipairs(fixed) do
        assert.near(row.gradient_at_start, gradient[row.name], 1e-5)
      end
    end)

    it("reaches TMB's objective, estimates and standard errors", function()
      local fit = shoal.fit(settings)
      assert.equal("converged", fit.verdict)
      assert.near(expected.marginal_nll, fit.objective, 1e-7)
      for _, row in ipairs(fixed) do
        assert.near(row.estimate, fit.estimate[row.name], 1e-3 * row.se)
        assert.near(row.se, fit.se[row.name], 1e-4 * row.se)
      end
      for index, row in ipairs(random) do
        assert.near(row.mode, fit.estimate.u[index], 1e-3 * row.se)
        assert.near(row.se, fit.se.u[index], 1e-4 * row.se)
      end
    end)
  end)
end

describe("the acceptance script for random effects", function()
  it("prints TMB's answers", function()
    local data = support.outside("random_effects/theta_logistic/data.csv")
    local output = support.shoal { "run", support.project .. "/tests/acceptance/random_effects.lua", "--", data }.stdout
    support.contains(output, "objective 2.97119\n", "log_capacity 6.7250 0.0533\n", "state[100] 6.7011 0.1034\n")
  end)
end)
