local coverage = require "support.state_space_coverage"
local one_step_ahead = require("shoal.internal.assessment.state_space").one_step_ahead
local quiet = require "support.quiet"
local shoal = require "shoal"
local simulator = require "support.state_space_stock"
local support = require "support"

local assess, stat = shoal.assessment.state_space, shoal.statistic

local function mean_and_sd(list)
  local sum, squares = 0, 0
  for _, value in ipairs(list) do
    sum, squares = sum + value, squares + value * value
  end
  return sum / #list, math.sqrt(squares / #list - (sum / #list) ^ 2)
end

local function logs_of(model, read)
  local logs = {}
  for index, member in ipairs(model.members) do
    logs[index] = math.log(read(member))
  end
  return logs
end

local function spawners_in_2030(model)
  local results = shoal.evaluate {
    trials = { model },
    procedures = { shoal.procedures.index_slope },
    statistics = { stat.value { name = "spawners", of = "spawning_biomass", year = 2030 } },
    last_year = 2030,
    replicates = 10,
  }
  return results:rows()[1].estimate
end

describe("a state-space fit", function()
  setup(quiet.start)
  teardown(quiet.stop)
  local data = simulator.new(1, { years = 25, first_year = 2000 })
  local fit = assess { data = data }

  it("has 90% intervals that cover the stock's true history", function()
    local found, converged = coverage.measure(12)
    assert.equal(12, converged)
    for _, name in ipairs { "numbers", "fishing_mortality_at_age", "spawning_biomass", "mean_f", "recruitment" } do
      assert.near(0.9, found[name].covered, 0.05, name)
    end
  end)

  it("gives by default an ensemble with the spread of its standard errors", function()
    local model = fit:model {}
    assert.equal(200, #model.members)
    local mean, sd = mean_and_sd(logs_of(model, function(member)
      return member:past({ of = "spawning_biomass" })[2024]
    end))
    local cv = fit.cv.spawning_biomass[2024]
    assert.near(math.log(fit.estimate.spawning_biomass[2024]), mean, 0.3 * cv)
    support.close(cv, sd, 0.15)
    local _, q_sd = mean_and_sd(logs_of(model, function(member)
      return member.surveys[1].at_age.q * member.surveys[1].selectivity[2]
    end))
    support.close(fit.se.q.spring[2] / fit.estimate.q.spring[2], q_sd, 0.15)
    assert.are_not.equal(model.members[1].recruitment.plateau, model.members[2].recruitment.plateau)
  end)

  it("draws the same members from the same seed", function()
    local function numbers(options)
      return fit:model(options).members[2].numbers[3]
    end
    assert.equal(numbers { members = 2, seed = 5 }, numbers { members = 3, seed = 5 })
    assert.are_not.equal(numbers { members = 2, seed = 5 }, numbers { members = 2 })
  end)

  it("gives the estimate alone, with its process error, catch and recent recruits", function()
    local model, estimate = fit:model { members = false }, fit.estimate
    assert.equal(estimate.numbers[2025][3], model.numbers[3])
    assert.equal(estimate.process_sd[4], model.process_error.sd[4])
    assert.equal(estimate.catch[2024], model.tac[2024])
    support.close(estimate.sigma.autumn[2] ^ 2, model.surveys[2].at_age.covariance[2][2], 1e-9)
    local logs = {}
    for year = 2006, 2025 do
      logs[#logs + 1] = math.log(estimate.recruitment[year])
    end
    local mean, sd = mean_and_sd(logs)
    support.close(math.exp(mean + sd * sd / 2), model.recruitment.plateau, 1e-9)
    assert.equal(estimate.numbers[2025][3], shoal.assessed_stock({ from = fit }):numbers()[3])
  end)

  it("keeps a fitted curve, and steps to a first year that no survey saw", function()
    local function curve(spawners)
      return 4 * spawners / (1 + spawners / 3e4)
    end
    local changes = { curve = curve, survey_leads = false, first_year = 2000, years = 25 }
    local curved = assess { data = simulator.new(2, changes), recruitment = { form = "ricker" } }
    local model, estimate = curved:model { members = false }, curved.estimate
    local sigma = estimate.process_sd[1]
    support.close(estimate.recruitment_curve.a * math.exp(sigma ^ 2 / 2), model.recruitment.alpha, 1e-9)
    local survival = math.exp(-0.3 - estimate.fishing_mortality_at_age[2024][2])
    support.close(estimate.numbers[2024][2] * survival, model.numbers[3], 1e-9)
    assert.equal(estimate.process_sd[3], model.numbers_error.sd[3])
    assert.is_true(spawners_in_2030(curved:model { members = 5 }) > 0)
  end)

  it("gives a model that can be saved, and refitted in a trial", function()
    local model, path = fit:model { members = 5 }, support.folder() .. "/model.json"
    model:save(path)
    assert.equal(spawners_in_2030(model), spawners_in_2030(shoal.model.load(path)))
    local trial = shoal.trials(model, { { name = "high M", refit = { data = { natural_mortality = 0.5 } } } })[1]
    assert.equal(5, #trial.members)
    assert.is_true(trial:past({ of = "recruitment" })[2010] > 1.3 * model:past({ of = "recruitment" })[2010])
  end)

  it("has a retrospective whose peels equal fits from a cold start", function()
    local retrospective, cold = fit:retrospective { peels = 1 }, assess { data = data:up_to(2023) }
    assert.near(cold.objective, retrospective.peels[2023].objective, 1e-6)
    assert.near(cold.estimate.mean_f[2023] / fit.estimate.mean_f[2023] - 1, retrospective.mohn_rho.mean_f, 1e-4)
  end)

  it("peels off a late multiplier, and keeps a survey's settings", function()
    local varied = fit:with { catch = { multipliers = { { years = 2024 } } }, surveys = { autumn = { sd = "each" } } }
    local peeled = varied:retrospective({ peels = 1 }).peels[2023].estimate
    assert.is_nil(peeled.catch_multiplier[2023])
    assert.are_not.equal(peeled.sigma.autumn[1], peeled.sigma.autumn[2])
  end)

  it("has one-step-ahead residuals that are standard normal, and independent from year to year", function()
    local all, products = {}, {}
    for _, fleet in ipairs(one_step_ahead(assess { data = simulator.new(3, { years = 60 }) })) do
      for year, row in pairs(fleet.by_year) do
        for age, residual in pairs(row) do
          local before = (fleet.by_year[year - 1] or {})[age]
          all[#all + 1], products[#products + 1] = residual, before and before * residual
        end
      end
    end
    assert.equal(60 * 15 + 5 - 11, #all) -- the first year's 11 states take as many observations
    local mean, sd = mean_and_sd(all)
    assert.near(0, mean, 0.1)
    assert.near(1, sd, 0.05)
    assert.near(0, (mean_and_sd(products)), 0.1)
  end)

  it("draws its figures, and says which residuals they show", function()
    local figure = shoal.figure
    support.contains(figure.age_residuals({ assessment = fit }).svg, "one step ahead", "autumn")
    support.contains(figure.age_residuals({ assessment = fit, residuals = "ordinary" }).svg, "ordinary")
    support.contains(figure.index_fit({ assessment = fit }).svg, "spring")
    support.contains(figure.estimates({ assessments = { fit } }).svg, "Mean F", "95%")
    support.fails(function()
      figure.estimates { assessments = { fit }, of = { "numbers" } }
    end, "'numbers'", "by year")
  end)

  it("runs the acceptance script", function()
    local folder = support.project .. "/scripts/recipes/data/lowestoft"
    local run = support.shoal { "run", support.project .. "/tests/acceptance/state_space.lua", "--", folder }
    assert.equal(0, run.status, run.stderr)
    support.contains(run.stdout, "year 2024", "index slope")
  end)
end)
