local cohorts = require "support.cohorts"
local designs = require "support.designs"
local equations = require "shoal.internal.assessment.vpa.equations"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local vpa, close, fails = shoal.assessment.vpa, support.close, support.fails
local exact_survey = { summer = { sigma = 0.01 } }
local rising_m = {
  [1900] = { [2] = 0.2, [3] = 0.2, [4] = 0.2, [5] = 0.2, [6] = 0.2, [7] = 0.2, [8] = 0.2 },
  [2000] = { [2] = 0.2, [3] = 0.2, [4] = 0.2, [5] = 0.58, [6] = 0.58, [7] = 0.62, [8] = 0.9 },
}
local clean, truth = cohorts.simulate()
local noisy = cohorts.simulate { noise = 0.4, survey_to = 2010 }

local function with_catch(year, age, catch)
  local row = tables.merge(truth.catch[year])
  row[age] = catch
  return clean:with { catch_numbers = tables.merge(truth.catch, { [year] = row }) }
end

describe("Baranov's equation", function()
  it("is solved to rounding error for any F and M", function()
    for _, m in ipairs { 0, 0.01, 0.2, 0.5, 0.51, 1.5, 5 } do
      for _, f in ipairs { 1e-4, 0.01, 0.3, 1, 2, 4, 10 } do
        local z = f + m
        close(f, equations.baranov.solve(f / z * (1 - math.exp(-z)), m, math.exp(-z)), 1e-11)
      end
    end
  end)
end)

describe("a VPA of data without error", function()
  for name, case in pairs {
    ["by default"] = { {}, {} },
    ["with a plus group"] = { { plus_group = true }, { plus_method = "catch", oldest_f_ages = "5-6" } },
    ["with a plus group of survivors"] = { { plus_group = true }, { oldest_f_ages = "5-6" } },
    ["with Pope's equations"] = { { pope = true }, { fishing = "pope" } },
    ["with M by age and year"] = { { m = rising_m }, {} },
    ["with a survey after the catches"] = { { survey_to = 2010 }, {} },
    ["with a square root"] = { { power = 0.5, mean = true }, {}, { power = 0.5, timing = "mean" } },
    ["with a square"] = { { power = 2 }, {}, { power = 2, flat_from = 5 } },
    ["with assumed selectivity"] = { {}, { estimated_ages = "5-6", selectivity = { 0.05, 0.3, 0.7, 1, 1, 1, 1 } } },
  } do
    it("recovers the truth " .. name, function()
      local data, known = cohorts.simulate(case[1])
      local surveys = { summer = tables.merge(exact_survey.summer, case[3]) }
      local fit = vpa(tables.merge(case[2], { data = data, surveys = surveys }))
      assert.is_true(fit.converged)
      cohorts.agree(known.numbers, fit.estimate.numbers, 1e-4)
      cohorts.agree(known.f, fit.estimate.fishing_mortality_at_age, 1e-4)
      close(cohorts.q(4), fit.estimate.q.summer[4], 1e-4)
      assert.equal(case[1].survey_to ~= nil, fit.estimate.recruitment[2010] ~= nil)
    end)
  end

  it("recovers it from a total index", function()
    local data = clean:with { surveys = { { name = "total", month = 6, index = clean.surveys[1].index } } }
    local surveys = { total = { selectivity = cohorts.q, sigma = 0.01 } }
    local fit = vpa { data = data, surveys = surveys, estimated_ages = 6, selectivity = { 0.05, 0.3, 0.7, 1, 1, 1, 1 } }
    cohorts.agree(truth.numbers, fit.estimate.numbers, 1e-4)
    close(1, fit:model().surveys[1].q, 1e-4)
  end)

  it("needs no survey when the survivors and the oldest F are given", function()
    local oldest_f = {}
    for year, row in pairs(truth.f) do
      oldest_f[year] = row[8]
    end
    local fit = vpa { data = clean:with { surveys = {} }, survivors = truth.numbers[2010], oldest_f = oldest_f }
    cohorts.agree(truth.numbers, fit.estimate.numbers, 1e-12)
  end)

  it("ignores the years, ages and surveys that are left out", function()
    local spoilt =
      tables.merge(truth.seen, { [2010] = { [4] = 1e6 }, [2003] = tables.merge(truth.seen[2003], { [8] = 1e6 }) })
    local surveys =
      { { name = "summer", month = 6, numbers = spoilt }, tables.merge(noisy.surveys[1], { name = "other" }) }
    local fit = vpa {
      data = clean:with { surveys = surveys },
      surveys = { summer = { sigma = 0.01, leave_out = 2010, ages = "2-7" }, other = { leave_out = true } },
    }
    cohorts.agree(truth.numbers, fit.estimate.numbers, 1e-4)
    assert.equal("other", fit:model().surveys[2].name)
  end)

  it("has no retrospective pattern", function()
    assert.near(
      0,
      vpa({ data = clean, surveys = exact_survey }):retrospective({ peels = 2 }).mohn_rho.spawning_biomass,
      1e-4
    )
  end)

  it("gives F = 0 for a zero catch within a cohort", function()
    local estimate = vpa({ data = with_catch(2000, 2, 0) }).estimate
    assert.equal(0, estimate.fishing_mortality_at_age[2000][2])
    close(estimate.numbers[2001][3] * math.exp(0.2), estimate.numbers[2000][2], 1e-14)
  end)
end)

describe("a VPA of noisy surveys", function()
  it("has honest standard errors, and less bias after the bootstrap", function()
    local plain, corrected, covered, runs = 0, 0, 0, 40
    for seed = 1, runs do
      local data, known = cohorts.simulate { noise = 0.7, seed = seed, first_year = 1998 }
      local fit = vpa { data = data }
      local unbiased = fit:with { bias_correct = true, bootstraps = 40, seed = seed }
      for age = 3, 8 do
        local number, actual = fit.estimate.numbers[2010][age], known.numbers[2010][age]
        plain, corrected = plain + number / actual, corrected + unbiased.estimate.numbers[2010][age] / actual
        covered = covered
          + (math.abs(math.log(number / actual)) < 1.645 * fit.se.numbers[2010][age] / number and 1 or 0)
      end
    end
    plain, corrected = plain / (6 * runs) - 1, corrected / (6 * runs) - 1
    assert.is_true(plain > 0.05 and math.abs(corrected) < plain / 2)
    assert.near(0.9, covered / (6 * runs), 0.07)
  end)

  it("repeats its bootstrap for a seed", function()
    local fit = vpa { data = noisy, bias_correct = true, bootstraps = 20 }
    assert.equal(fit.bootstrap.bias[3], fit:with({}).bootstrap.bias[3])
    assert.not_equal(fit.bootstrap.bias[3], fit:with({ seed = 2 }).bootstrap.bias[3])
  end)

  for name, case in pairs {
    baranov = { { m = rising_m }, {} },
    pope = { { pope = true }, { fishing = "pope" } },
    ["plus group"] = { { plus_group = true, m = rising_m }, { plus_method = "cohort", plus_f_ratio = 0.8 } },
  } do
    it("is replayed by the projection kernel: " .. name, function()
      local fit = vpa(tables.merge(case[2], { data = cohorts.simulate(tables.merge(case[1], { noise = 0.3 })) }))
      local numbers = cohorts.replay(fit, 1995, 2009)
      for age = 3, 8 do
        for year = 1996, 2010 do
          close(fit.estimate.numbers[year][age], numbers(age)[year], 1e-9)
        end
      end
    end)
  end
end)

describe("a VPA's operating model", function()
  local fit =
    vpa { data = noisy, estimated_ages = "3-8", recruitment = { method = "geometric_mean", years = "1999-2008" } }

  it("starts from the survivors, their covariance and the curve", function()
    local model, logs = fit:model(), 0
    for year = 1999, 2008 do
      logs = logs + math.log(fit.estimate.recruitment[year]) / 10
    end
    local curve, survivors = model.recruitment, fit.estimate.numbers[2010]
    close(math.exp(logs), curve.plateau, 1e-12)
    close(curve.plateau * math.exp(curve.last - curve.sigma ^ 2 / 2), model.numbers[2], 1e-12)
    close(curve.sigma ^ 2, model.numbers_error.covariance[2][2], 1e-12)
    close((fit.se.numbers[2010][5] / survivors[5]) ^ 2, model.numbers_error.covariance[5][5], 1e-12)
    assert.same({ survivors[5], "simulated" }, { model.numbers[5], model.note })
    assert.is_true(designs.run(model, designs.constant(1000))("survey:summer")[2015] > 0)
  end)

  it("has the survey's true selectivity and q", function()
    local survey = vpa({ data = clean, surveys = exact_survey }):model().surveys[1]
    close(0.6, survey.selectivity[3], 1e-4)
    close(0.005, survey.q, 1e-4)
  end)

  it("can project with Pope's approximation and the paper's starting error", function()
    local model = fit:with({ uncertain_ages = "2-7" }):model { fishing = "pope" }
    close(
      1 - math.exp(-fit.estimate.fishing_mortality_at_age[2005][6]),
      model.history.fishing_mortality[2005][6],
      1e-12
    )
    assert.same({ model.recruitment.sigma }, { model.numbers_error.sd[7], model.numbers_error.sd[8] })
  end)
end)

describe("a VPA's mistakes", function()
  for message, input in pairs {
    ["has no catch_numbers for age 4 in 2001"] = { data = with_catch(2001, 4, nil) },
    ["has a catch of 0 at age 8 in 2001"] = { data = with_catch(2001, 8, 0) },
    ["must be given, since no survey is fitted"] = { surveys = { summer = { leave_out = true } } },
    ["is needed for F at ages 2-3 in 2009"] = { estimated_ages = "5+" },
    ["no fitted survey has seen the cohort"] = { estimated_ages = "2-8" },
    ["must lie in 2-8"] = { estimated_ages = "3-9" },
    ["includes 3, whose survivors are given"] = { estimated_ages = "3-8", survivors = { [3] = 100 } },
    ["must lie in 2-7, below the oldest age"] = { oldest_f_ages = "6-8" },
    ["has no value for 1996"] = { oldest_f = { [1995] = 0.3 } },
    ["which have no 'sumer'"] = { surveys = { sumer = {} } },
    ["which is too few"] = { surveys = { summer = { leave_out = "1996+" } } },
    ["has no plus group"] = { plus_method = "cohort" },
  } do
    it("say: " .. message, function()
      fails(function()
        vpa(tables.merge({ data = clean }, input))
      end, "vpa_spec.lua", message)
    end)
  end

  it("have ways out: zero_catch, and zeros in a survey", function()
    local estimate = vpa({ data = with_catch(2001, 8, 0), zero_catch = 0.5 }).estimate
    local f = estimate.fishing_mortality_at_age[2001][8]
    close(0.5, estimate.numbers[2001][8] * f / (f + 0.2) * (1 - math.exp(-f - 0.2)), 1e-12)
    local data = noisy:with { surveys = { summer = { numbers = tables.merge(truth.seen, { [1995] = { [2] = 0 } }) } } }
    local function first(zeros)
      return vpa({ data = data, surveys = { summer = { zeros = zeros, sigma = 0.3 } } }).indices.summer[1]
    end
    assert.same({ 1996, 1995, 7 }, { first("leave_out").year, first(7).year, first(7).observed })
  end)
end)

describe("an assessment from tables", function()
  local data, known = cohorts.simulate { plus_group = true }
  local input = { data = data, numbers = tables.up_to(known.numbers, 2009), fishing_mortality = known.f }

  it("steps to the next year, and gives a model", function()
    local fit = shoal.assessment.from_tables(input)
    cohorts.agree(known.numbers, fit.estimate.numbers, 1e-12)
    close(known.numbers[2010][8], fit:model().numbers[8], 1e-12)
    close(0.005, fit:model().surveys[1].q, 1e-12)
    assert.near(0, fit.departures[2005][8], 1e-12)
  end)

  it("names a missing year or age", function()
    for message, numbers in pairs {
      ["has no row for 2009"] = tables.up_to(known.numbers, 2008),
      ["has no value for age 3 in 2000"] = tables.merge(known.numbers, { [2000] = { [2] = 1 } }),
      ["has age 1 in 2000"] = tables.merge(known.numbers, { [2000] = { 1, 1, 1, 1, 1, 1, 1 } }),
    } do
      fails(function()
        shoal.assessment.from_tables(tables.merge(input, { numbers = numbers }))
      end, message)
    end
  end)

  it("warns of broken cohorts and of units", function()
    local run = support.run_script [[
      local shoal = require "shoal"
      local data = shoal.stock_data { ages = "1-2", plus_group = false, catch = { [2000] = 1, [2001] = 1 },
        natural_mortality = 0.2, maturity = 1, weight_start = 1, weight_mid = 1 }
      shoal.assessment.from_tables({ data = data, numbers = { [2000] = { 100, 50 }, [2001] = { 100, 100 } },
        fishing_mortality = { [2000] = { 0.3, 0.3 }, [2001] = { 0.3, 0.3 } } }):print()
    ]]
    support.contains(run.stderr, "age 2 in 2001 is 1.65 times that", "times the data's catch. Check the units")
    support.contains(run.stdout, "Numbers in 2002")
  end)
end)
