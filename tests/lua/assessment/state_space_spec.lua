-- The state-space assessment on simulated stocks, and what it says of bad settings.
local shoal = require "shoal"
local simulator = require "support.state_space_stock"
local support = require "support"

local data, truth = simulator.new(1, { years = 25 })

local function within_errors(expected, fit, name, ...)
  local estimate, se = fit.estimate[name], fit.se[name]
  for _, key in ipairs { ... } do
    estimate, se = estimate[key], se[key]
  end
  assert.near(expected, estimate, 3.5 * se, name)
  assert.is_true(se < 0.5 * expected, name)
end

it("recovers a simulated stock, to the year after the last catch", function()
  local fit = shoal.assessment.state_space { data = data }
  assert.equal("converged", fit.verdict)
  for year = 1985, 2010 do
    within_errors(truth.spawning_biomass[year], fit, "spawning_biomass", year)
    within_errors(truth.mean_f[year], fit, "mean_f", year)
    within_errors(truth.numbers[year][3], fit, "numbers", year, 3)
  end
  within_errors(0.3, fit, "sigma", "spring", 1)
  within_errors(5e-3, fit, "q", "spring", 3)
  support.close(fit.estimate.catch[2000] * math.exp(2 * fit.cv.catch[2000]), fit.upper.catch[2000], 1e-12)
  local spring = fit.observation_fit.spring
  assert.equal(data.surveys[1].numbers[2010][2], spring.observed[2010][2])
  support.close(math.log(spring.observed[2010][2] / spring.fitted[2010][2]), spring.residual[2010][2], 1e-9)
end)

it("recovers a Ricker curve", function()
  local function curve(spawners)
    return 4 * spawners * math.exp(-1e-5 * spawners)
  end
  local stock = simulator.new(1, { curve = curve, fishing_sd = 0.2 })
  local fit = shoal.assessment.state_space { data = stock, recruitment = { form = "ricker" } }
  assert.equal("converged", fit.verdict)
  within_errors(4, fit, "recruitment_curve", "a")
  within_errors(1e-5, fit, "recruitment_curve", "b")
end)

it("recovers the catchability of an index of spawners, and a misreported catch", function()
  local index, reported = {}, {}
  for year, row in pairs(data.catch_numbers) do
    index[year], reported[year] = 0.01 * truth.spawning_biomass[year] * (year % 2 == 0 and 1.1 or 1 / 1.1), {}
    for age, number in pairs(row) do
      reported[year][age] = year >= 1995 and year <= 1999 and number / 2 or number
    end
  end
  local surveys = { data.surveys[1], { name = "eggs", month = 0, of = "spawning_biomass", index = index } }
  local fit = shoal.assessment.state_space {
    data = data:with { catch_numbers = reported, surveys = surveys },
    catch = { multipliers = { { years = "1995-1999" } } },
  }
  assert.equal("converged", fit.verdict)
  within_errors(0.01, fit, "q", "eggs", 1)
  within_errors(2, fit, "catch_multiplier", 1997, 3)
  assert.equal(index[1990], fit.index_fit.eggs.observed[1990])
end)

it(":with replaces groups whole", function()
  local fit = shoal.assessment.state_space { data = data, catch = { sd = { keys = { 0, 0, 1, 1, 1, 1 } } } }
  assert.are_not.equal(fit.estimate.sigma.catch[2], fit.estimate.sigma.catch[3])
  local sigma = fit:with({ catch = { sd = { "1-3", "4+" } } }).estimate.sigma.catch
  assert.equal(sigma[2], sigma[3])
end)

it("names the fleet and age of a parameter that the data cannot inform", function()
  local once = { name = "once", month = 6, numbers = { [2000] = { [3] = 50 } } }
  support.fails(function()
    shoal.assessment.state_space {
      data = data:with { surveys = { data.surveys[1], once } },
      surveys = { once = { sd = "all" } },
    }
  end, "once age 3", "cannot inform")
end)

it("names a bad setting", function()
  for message, settings in pairs {
    ["catch.sd leaves out age 6"] = { catch = { sd = { "1-5" } } },
    ["fishing.ages has age 3 in two groups"] = { fishing = { ages = { "1-3", "3+" } } },
    ["process_sd leaves out age 1"] = { process_sd = { "2+" } },
    ["catchability has the group 6, but the ages are 1-5"] = { surveys = { spring = { catchability = { "1-5", 6 } } } },
    ["names a survey that the data lack"] = { surveys = { sprung = {} } },
    ['needs correlation = "ar1"'] = { catch = { correlation_steps = "each" } },
    ["cover every catch"] = { catch = { multipliers = { { years = "1985+" } } } },
    ["covers no catch"] = { catch = { multipliers = { { years = 1950 } } } },
    ["age 1 in 1991, which has a multiplier"] = { catch = { multipliers = { { years = "1990+" }, { years = 1991 } } } },
    ["weights has none of the years"] = { catch = { weights = { 1, 2, 3 } } },
    ["has no survey"] = { data = data:with { surveys = { spring = false, autumn = false } } },
  } do
    settings.data = settings.data or data
    support.fails(function()
      shoal.assessment.state_space(settings)
    end, message)
  end
end)
