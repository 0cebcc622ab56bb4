local native = require "shoal.native.tape"
local shoal = require "shoal"
local support = require "support"

local close, maths = support.close, shoal.math

-- A script whose objective has its body on line 5.
local function run(body, parameters)
  local source = 'local shoal = require "shoal"\nlocal fit = shoal.fit {\n  parameters = %s,\n'
    .. "  objective = function(p)\n    %s\n  end,\n}\nfit:print()\n"
  return support.run_script(source:format(parameters or "{ rate = { start = 1 } }", body))
end

describe("shoal.fit", function()
  it("gives the acceptance script's answers", function()
    local data = support.project .. "/scripts/studies/pollock/data/weight_mid_kg.csv"
    local output = support.shoal { "run", support.project .. "/tests/acceptance/fit.lua", "--", data }.stdout
    support.contains(output, "objective -436.5010\n")
    for name, expected in pairs {
      asymptote = { 31.642, 4.705, 5e-4 },
      rate = { 0.07822, 0.00764, 5e-6 },
      origin = { -2.2747, 0.2040, 5e-5 },
      sigma = { 0.17303, 0.00656, 5e-6 },
    } do
      local estimate, se = output:match(name .. " (%S+) (%S+)")
      assert.near(expected[1], tonumber(estimate), expected[3])
      assert.near(expected[2], tonumber(se), expected[3])
    end
  end)

  it("gives a regression's closed forms, with components and derived quantities", function()
    local fit = shoal.fit {
      parameters = { intercept = { start = 0 }, slope = { start = 0 } },
      objective = function(p)
        local terms = {}
        for x, y in ipairs { 1, 3, 2, 5, 4 } do
          terms[x] = (y - p.intercept - p.slope * x) ^ 2 / 2
        end
        return { data = terms, constant = 1 }, { line = { [3] = p.intercept + 3 * p.slope }, square = p.slope ^ 2 }
      end,
    }
    close(0.8, fit.estimate.slope, 1e-12)
    close(0.6, fit.estimate.intercept, 1e-12)
    close(2.8, fit.objective, 1e-12)
    close(0.08, fit.components.data[1], 1e-12)
    close(math.sqrt(1 / 10), fit.se.slope, 1e-12)
    close(math.sqrt(1 / 5), fit.se.line[3], 1e-12)
    close(1.6 * math.sqrt(1 / 10), fit.se.square, 1e-12)
    close(-0.3, fit:covariance("intercept", "slope"), 1e-12)
    close(-0.3 / math.sqrt(0.11), fit:correlation("intercept", "slope"), 1e-12)
    assert.near(0, fit:covariance("line[3]", "slope"), 1e-12)
    assert.same({ true, true, 0 }, { fit.converged, fit.positive_definite, #fit.on_bounds })
    close(1, fit:with({ parameters = { intercept = { fixed = true } } }).estimate.slope * 55 / 53, 1e-12)
    support.fails(function()
      return fit.estimate.slpoe
    end, "did you mean 'slope'")
    support.fails(function()
      fit.estimate.slope = 1
    end, "read-only")
    support.fails(function()
      fit:covariance("line", "slope")
    end, "did you mean 'line[3]'")
  end)

  it("crosses Rosenbrock's valley whatever the parameters' scales", function()
    for _, scale in ipairs { 1, 1e-7, 1e9 } do
      local fit = shoal.fit {
        parameters = { x = { start = -1.2 * scale }, y = { start = 1 / scale } },
        objective = function(p)
          return 100 * (p.y * scale - (p.x / scale) ^ 2) ^ 2 + (1 - p.x / scale) ^ 2
        end,
      }
      assert.is_true(fit.converged)
      close(scale, fit.estimate.x, 1e-7)
      close(math.sqrt(0.5) * scale, fit.se.x, 1e-6)
    end
  end)

  it("meets the Kuhn-Tucker conditions on random bounded problems", function()
    local size = 12
    for seed = 1, 25 do
      local function objective(p)
        local total = 0
        for row = 1, size + 2 do
          local residual = 6 * native.uniform(seed, row, 0) - 3
          for column, x in ipairs(p.x) do
            residual = residual + (native.uniform(seed, row, column) - 0.3) * x
          end
          total = total + residual ^ 2 + residual ^ 4
        end
        return total
      end
      local fit = shoal.fit {
        parameters = { x = { start = 0, lower = -0.3, upper = 0.7, over = "1-" .. size } },
        objective = objective,
      }
      assert.is_true(fit.converged and #fit.on_bounds > 0)
      for index = 1, size do
        for _, step in ipairs { -1e-4, 1e-4 } do
          local x = { table.unpack(fit.estimate.x) }
          x[index] = math.min(0.7, math.max(-0.3, x[index] + step))
          assert.is_true(objective { x = x } >= fit.objective - 1e-11)
        end
      end
    end
  end)

  it("takes vectors by year or name, and lists what is on a bound", function()
    local fit = shoal.fit {
      parameters = {
        level = { start = 0, upper = { [2001] = 2 }, over = "2000-2001" },
        q = { start = { spring = 1, autumn = 2 }, lower = 0 },
      },
      objective = function(p)
        return (p.level[2000] - 3) ^ 2 + (p.level[2001] - 3) ^ 2 + (p.q.spring + 1) ^ 2 + (p.q.autumn - 5) ^ 2
      end,
    }
    assert.same({ "level[2001]", "q[spring]" }, { table.unpack(fit.on_bounds) })
    assert.same({ 2, 0, 0 }, { fit.estimate.level[2001], fit.estimate.q.spring, fit.se.q.spring })
    close(3, fit.estimate.level[2000], 1e-12)
    close(2, fit.objective, 1e-12)
  end)

  it("holds a parameter until its phase", function()
    -- y falls into the well on the side where x is when y is set free.
    local fit = shoal.fit {
      parameters = { x = { start = -5 }, y = { start = 0, phase = 2 } },
      objective = function(p)
        return (p.x - 1) ^ 2 + (p.y ^ 2 - 1) ^ 2 - 0.1 * p.x * p.y
      end,
    }
    assert.is_true(fit.converged and fit.estimate.y > 0.9)
    assert.is_true(fit:with({ parameters = { x = { phase = 3 } } }).estimate.y < -0.9)
  end)

  it("finds the deeper of two wells from several starts, with its own standard error", function()
    local single = shoal.fit {
      parameters = { x = { start = 1, lower = -4, upper = 4 } },
      objective = function(p)
        return maths.min((p.x - 1) ^ 2 / 2, 2 * (p.x + 2) ^ 2 - 1)
      end,
    }
    assert.equal(1, single.estimate.x)
    for seed = 1, 8 do
      local fit = single:with { starts = 30, seed = seed }
      close(-2, fit.estimate.x, 1e-9)
      close(0.5, fit.se.x, 1e-9)
      assert.same({ 2, 30 }, { #fit.optima, fit.optima[1].starts + fit.optima[2].starts })
    end
  end)

  it("steps back from where the objective is undefined", function()
    local fit = shoal.fit {
      parameters = { x = { start = 50 } },
      objective = function(p)
        return p.x - maths.log(p.x)
      end,
    }
    close(1, fit.estimate.x, 1e-8)
  end)

  it("prints the verdict and the estimates", function()
    local output = run("return { prior = (p.rate - 3) ^ 2 / 8 }, { double = 2 * p.rate }").stdout:gsub(" +", " ")
    support.contains(output, "The fit converged", "Hessian positive definite", "prior 0.0000", "rate 3 2", "double 6 4")
  end)

  for name, case in pairs {
    ["a product of two parameters"] = { "return (p.a * p.b - 6) ^ 2", "may not determine b" },
    ["an unused parameter"] = { "return (p.b - 6) ^ 2", "may not determine a" },
    ["a saddle"] = { "return (p.a - 1) ^ 2 - (p.b - 1) ^ 2", "not positive definite" },
    ["a slope without end"] = { "return p.a + p.b ^ 2", "did not converge" },
    ["a kink"] = { "return 9 * shoal.math.abs(p.a - 0.3) + p.a ^ 2 + p.b ^ 2", "the gradient is still" },
  } do
    it("does not call " .. name .. " converged", function()
      local result = run(case[1], "{ a = { start = 1 }, b = { start = 1 } }")
      support.contains(result.stderr, "warning: script.lua:2: the fit did not converge", case[2])
      support.contains(result.stdout, "The fit did not converge")
    end)
  end

  for _, case in ipairs {
    { "if p.rate > 1 then return 1 end", ":5: a traced number cannot be compared", "shoal.math.choose" },
    { "return 1 + math.max(p.rate, 0)", ":5: a traced number cannot be compared" },
    { "return 1 + math.exp(p.rate)", ":5:", "use the functions of shoal.math" },
    { "return p.rat", ":5: there is no parameter 'rat' (did you mean 'rate'?)" },
    { "return p.rate * ({})[1]", ":5: * needs a number but was given nil" },
    { "return 1 + shoal.math.log(p.rate - 2)", ":5:", "not finite at the starting values", "shoal.math.log(-1.0)" },
    { "return 1 + shoal.math.sqrt(p.rate - 1)", ":5:", "not finite", "shoal.math.sqrt(0.0)" },
    { "return 1 + p.rate / 0", ":5:", "it fails at 1.0 / 0.0" },
    { "return p.rate - math.log(0)", ":5:", "a plain number here is -inf" },
    { "local _ = p.rate", ":4: the objective must return a number, not nil" },
    { "return { survey = 'x' }", ':4: the objective must return a number for survey, not "x"' },
    { "return p.rate, { rate = 1 }", ":4: the derived quantity 'rate' has the name of a parameter" },
    { "", ":3:", "parameters.rate starts at 1, outside its bounds", given = "{ rate = { start = 1, lower = 2 } }" },
    { "", ":3:", "did you mean 'lower'", given = "{ rate = { start = 1, lowr = 2 } }" },
    { "", ":3:", "rate[2] has no start", given = "{ rate = { start = { 1 }, over = '1-2' } }" },
    { "", ":3:", "not an element", given = "{ rate = { start = 1, lower = { 0 } } }" },
    { "", ":3:", "parameters must not be empty", given = "{}" },
  } do
    it("explains " .. (case.given or case[1]), function()
      local result = run(case[1], case.given)
      assert.equal(1, result.status)
      support.contains(result.stderr, table.unpack(case, 2))
    end)
  end

  it("fits inside a rule, with the same bits on any number of threads", function()
    local script = [[
      local shoal = require "shoal"
      local function rule(now)
        local target = now.tac * (0.5 + math.random())
        local function objective(p)
          return shoal.math.exp(p.x) - target * p.x
        end
        return shoal.math.exp(shoal.fit({ parameters = { x = { start = 0 } }, objective = objective }).estimate.x)
      end
      local stock = { start_year = 2025, biomass = 900, growth_rate = 0.2, capacity = 1000, tac = { [2024] = 10 } }
      shoal.evaluate({
        trials = { shoal.model.production(stock) },
        procedures = { shoal.procedure { name = "fitted", lag = 1, rule = rule } },
        statistics = { shoal.statistic.mean { name = "catch", of = "catch", years = "2025-2026" } },
        last_year = 2026,
        replicates = 300,
        seed = 1,
      }):save()
    ]]
    local function statistics(threads)
      local result = support.run_script(script, { "--threads", threads, "--out", "out" })
      assert.equal(0, result.status, result.stderr)
      return support.read(result.folder .. "/out/statistics.csv")
    end
    assert.equal(statistics(1), statistics(3))
  end)

  it("refuses a traced number that outlives its fit", function()
    local kept
    shoal.fit {
      parameters = { x = { start = 1 } },
      objective = function(p)
        kept = p.x
        return p.x ^ 2
      end,
    }
    collectgarbage()
    support.fails(function()
      return kept + 1
    end, "belongs to another fit, or to one that has ended")
  end)
end)
