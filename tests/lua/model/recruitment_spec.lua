local resolve = require("shoal.internal.model.recruitment").resolve
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local recruitment, selectivity, close = shoal.recruitment, shoal.selectivity, support.close

describe("selectivity", function()
  it("follows its formulas", function()
    local dome = selectivity.double_normal { peak = 6, left = 2, right = 3 }
    close(math.exp(-0.5), dome:at(4), 1e-12)
    close(math.exp(-2), dome:at(12), 1e-12)
    assert.equal(1, dome:with({ top = 2 }):at(8))
    close(math.exp(-0.5), dome:with({ flat_from = 9 }):at(14), 1e-12)
    close(math.exp(-0.6), selectivity.normal_exponential({ peak = 6, left = 2, decline = 0.2 }):at(9), 1e-12)
    assert.equal(1, selectivity.flat_top({ peak = 6, left = 2 }):at(20))
    close(0.95, selectivity.logistic({ age50 = 3, age95 = 5 }):at(5), 1e-12)
    support.fails(function()
      selectivity.logistic { age50 = 3, age95 = 3 }
    end, "age95 must be above age50")
  end)
end)

describe("a recruitment curve", function()
  local shapes = {
    beverton_holt = function(c, s)
      return c.a * s / (c.b + s)
    end,
    ricker = function(c, s)
      return c.a * s * math.exp(-c.b * s)
    end,
  }

  for form, shape in pairs(shapes) do
    it(form .. " has its steepness, and the equilibria of the same curve as a function", function()
      local value = recruitment[form] { steepness = 0.7, unfished_spawners = 5000, sigma = 0 }
      local curve = resolve(value, 2.5)
      close(2000, shape(curve, 5000), 1e-12)
      close(1400, shape(curve, 1000), 1e-12)
      local custom = resolve(
        recruitment.custom {
          sigma = 0,
          recruits = function(s)
            return shape(curve, s)
          end,
        },
        2.5
      )
      for _, phi in ipairs { 0, 0.1, 0.8, 1.5, 2.5 } do
        close(custom.equilibrium(phi, 2020), curve.equilibrium(phi), 1e-9)
      end
      assert.equal(0, curve.equilibrium(0.1))
      assert.equal(1500, resolve(value:with { cap = 1500 }, 2.5).equilibrium(2.5))
    end)
  end

  it("as a hockey-stick rests on its plateau or collapses", function()
    local curve = resolve(recruitment.hockey_stick { plateau = 100, breakpoint = 50, sigma = 0 }, 2)
    assert.same({ 100, 0 }, { curve.equilibrium(0.6), curve.equilibrium(0.4) })
  end)

  it("is stated in one way only", function()
    support.fails(function()
      recruitment.beverton_holt { steepness = 0.7, alpha = 3, sigma = 0 }
    end, "but has steepness, alpha")
  end)
end)

-- Invented data. The expected figures are from R's nls, acf and optimize.
describe("recruitment.fit", function()
  local data = { spawners = {}, recruits = {}, lag = 2 }
  table.move({ 12, 18, 25, 33, 41, 52, 60, 47, 36, 22, 15, 29 }, 1, 12, 2000, data.spawners)
  table.move({ 31, 44, 47, 66, 58, 71, 55, 49, 63, 52, 30, 45 }, 1, 12, 2002, data.recruits)
  local function fit(fields)
    return recruitment.fit(tables.merge(data, fields))
  end

  for form, expected in pairs {
    beverton_holt = { 87.01899, 20.801226, 0.13926326, -0.024083542, -0.1187201 },
    ricker = { 3.2210801, 0.019753806, 0.12784911, -0.071433805, -0.15748972 },
    hockey_stick = { 56.063473, 23.984859, 0.1389038, -0.010554851, -0.219822 },
  } do
    it("agrees with R for " .. form, function()
      local median = fit { form = form, bias_correct = false, rho = 0.5 }
      local curve = resolve(median, 1)
      close(expected[1], curve.a, 1e-5)
      close(expected[2], curve.b, 1e-5)
      close(expected[3], median.sigma, 1e-5)
      close(expected[5], median.last, 1e-4)
      local mean = fit { form = form }
      close(expected[4], mean.rho, 1e-4)
      close(expected[1] * math.exp(expected[3] ^ 2 / 2), resolve(mean, 1).a, 1e-5)
      close(expected[5] / 4, fit({ form = form, rho = 0.5, start_year = 2015 }).last, 1e-4)
    end)
  end

  it("follows the pollock paper's recipes", function()
    local stick = fit { form = "hockey_stick", method = "geometric_mean", rho = "innovations" }
    close(49.330431, stick.plateau, 1e-7)
    assert.equal(12, stick.breakpoint)
    close(0.16317135, stick.rho, 1e-6)
    assert.equal(15, fit({ form = "hockey_stick", method = "geometric_mean", years = "2009+" }).breakpoint)
    close(59.890085, fit({ form = "beverton_holt", cap = { above = 30 }, bias_correct = false }).cap, 1e-7)
  end)

  it("names what is wrong with the data", function()
    support.fails(function()
      fit { form = "ricker", years = "2001-2010" }
    end, "years includes 2001, but recruits has no value for 2001")
    for _, form in ipairs { "ricker", "beverton_holt" } do
      support.fails(function()
        recruitment.fit { form = form, lag = 0, spawners = { 1, 2, 3 }, recruits = { 1, 4, 9 } }
      end, "do not fall")
    end
  end)
end)
