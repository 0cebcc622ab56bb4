local cohorts = require "support.cohorts"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local xsa, close, fails = shoal.assessment.xsa, support.close, support.fails
local clean, truth = cohorts.simulate()
local noisy, known = cohorts.simulate { noise = 0.4 }
local unshrunk = { catch_equation = "baranov", f_shrinkage = false, flat_from = 5, tolerance = 1e-9 }

local function refuses(text, input)
  fails(function()
    xsa(input)
  end, text)
end

local function with_catch(year, age, catch)
  local row = tables.merge(truth.catch[year])
  row[age] = catch
  return clean:with { catch_numbers = tables.merge(truth.catch, { [year] = row }) }
end

local function with_survey(change)
  local seen = {}
  for year = 1995, 2009 do
    seen[year] = {}
    for age, value in pairs(truth.seen[year]) do
      seen[year][age] = change(value, year, age)
    end
  end
  return clean:with { surveys = { { name = "summer", month = 6, numbers = seen } } }
end

describe("XSA of data without error", function()
  for name, case in pairs {
    ["without shrinkage"] = { {}, {} },
    ["without a taper"] = { {}, { taper = false } },
    ["with a plus group"] = { { plus_group = true, last_age = 9 }, {} },
    ["with a survey all year"] = { { mean = true }, { surveys = { summer = { timing = "mean" } } } },
    ["with shrinkage over ages that are fully selected"] = { {}, { f_shrinkage = { ages = 3, se = 1000 } } },
  } do
    it("recovers the truth " .. name, function()
      local data, real = cohorts.simulate(case[1])
      local fit = xsa(tables.merge(unshrunk, case[2], { data = data }))
      assert.is_true(fit.converged)
      cohorts.agree(real.numbers, fit.estimate.numbers, 1e-5)
      cohorts.agree(real.f, fit.estimate.fishing_mortality_at_age, 1e-5)
      close(cohorts.q(4), fit.estimate.q.summer[4], 1e-5)
    end)
  end

  it("recovers a power at the youngest age, through gaps and zeros", function()
    local data = with_survey(function(value, year, age)
      return year ~= 2003 and (age == 2 and value / math.sqrt(truth.numbers[year][2]) or year == 2005 and 0 or value)
        or nil
    end)
    local own = { power_ages = 2, population_shrinkage = false, surveys = { summer = { zeros = "leave_out" } } }
    local fit = xsa(tables.merge(unshrunk, own, { data = data }))
    close(0.5, fit.catchability.summer[2].power, 1e-5)
    close(cohorts.q(2), fit.catchability.summer[2].q, 1e-4)
    cohorts.agree(truth.numbers, fit.estimate.numbers, 1e-5)
  end)

  it("weights each estimate by the taper, the F to come and the minimum error", function()
    local fit = xsa(tables.merge(unshrunk, { data = clean, minimum_se = 0.2, taper = { years = 10, power = 2 } }))
    local last, before = truth.f[2009][3], truth.f[2008][2]
    local weight = (math.exp(-last) + (1 - 0.1 ^ 2) ^ 2 * math.exp(-last - before)) / 0.2 ^ 2
    close(weight ^ -0.5, fit.survivors[3].internal_se, 1e-6)
    close(weight ^ -0.5, fit.se.numbers[2010][4] / fit.estimate.numbers[2010][4], 1e-5)
  end)
end)

describe("XSA's shrinkage", function()
  it("gives the mean F of earlier years and younger ages when it is strong", function()
    local f = xsa({ data = noisy, f_shrinkage = { years = 2, ages = 3, se = 1e-4 } }).estimate.fishing_mortality_at_age
    close((f[2007][4] + f[2008][4]) / 2, f[2009][4], 1e-5)
    close((f[2000][5] + f[2000][6] + f[2000][7]) / 3, f[2000][8], 1e-5)
  end)

  it("gives the geometric mean numbers to a cohort that nothing else informs", function()
    local own = { population_shrinkage = 2, taper = false, surveys = { summer = { ages = "3-8" } } }
    local numbers, logs = xsa(tables.merge(unshrunk, own, { data = clean })).estimate.numbers, {}
    for year = 1995, 2009 do
      table.insert(logs, math.log(numbers[year][3]))
    end
    close(math.exp(designs.mean(logs)), numbers[2010][3], 1e-6)
  end)
end)

describe("an XSA", function()
  local fit = xsa { data = noisy, catch_equation = "baranov", flat_from = 5, mean_f_ages = "4-6" }

  it("is near the truth, and is replayed by the projection kernel", function()
    close(known.numbers[2005][4], fit.estimate.numbers[2005][4], 0.1)
    close(fit.estimate.numbers[2010][5], cohorts.replay(fit, 1995, 2009)(5)[2010], 1e-9)
  end)

  it("is forecast from its survivors, though its cohorts follow Pope's equation", function()
    local pope = fit:with { catch_equation = "pope" }
    local stock = shoal.assessed_stock { from = pope, year = 2010 }
    local forecast = shoal.forecast { stock = stock, years = { [2010] = { mean_f = 0.3 } } }
    close(pope.estimate.spawning_biomass[2010], forecast.spawning_biomass[2010], 1e-9)
  end)

  it("has a retrospective, whose peels are fits to fewer years", function()
    local peel = fit:retrospective({ peels = 2 }).peels[2007]
    assert.equal(fit:with({ data = noisy:up_to(2007) }).estimate.mean_f[2007], peel.estimate.mean_f[2007])
  end)

  it("has members that spread about it", function()
    local sample, logs = require("shoal.internal.assessment.xsa").sampler(fit, 1), {}
    for number = 1, 30 do
      logs[number] = math.log(sample(number).numbers[2010][5] / fit.estimate.numbers[2010][5])
    end
    local ratio = math.sqrt(designs.covariance(logs, logs)) / fit.survivors[4].internal_se
    assert.is_true(math.abs(designs.mean(logs)) < 0.1 and ratio > 0.5 and ratio < 1.5)
    designs.run(fit:model { members = 3 }, designs.constant(0), { last_year = 2012, replicates = 3 })
  end)

  it("names the cohort that has not settled, and then makes no model", function()
    local early = fit:with { iterations = 2 }
    support.contains(early.verdict, "did not converge in 2 iterations: the survivors of age")
    fails(function()
      early:model()
    end, "allow_unconverged")
  end)

  it("names what is wrong with its input", function()
    refuses("no catch_numbers for age 4 in 2001", { data = with_catch(2001, 4, nil) })
    refuses("a catch of 0 at age 8 in 2001", { data = with_catch(2001, 8, 0) })
    refuses("survivors of age 2 in 2009", { data = with_catch(2009, 2, 0), surveys = { summer = { ages = "3-8" } } })
    refuses("must be below the plateau", { data = clean, power_ages = "2-5", flat_from = 5 })
    refuses("has no survey", { data = clean, surveys = { summer = { leave_out = true } } })
  end)
end)
