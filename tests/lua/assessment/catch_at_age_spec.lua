-- Whether the catch-at-age assessment is right: its equations, its recovery of a known history, its intervals.
local fishery = require "support.fishery"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close, exp, log = support.close, math.exp, math.log

local true_forms = {
  recruitment = { sigma = 0.4 },
  selectivity = { form = "double_normal" },
  initial = { fishing_sd = 0 },
}

local function assess(data, settings)
  return shoal.assessment.catch_at_age(tables.merge(true_forms, { data = data }, settings))
end

local function sum(first, last, term)
  local total = 0
  for key = first, last do
    total = total + term(key)
  end
  return total
end

describe("the catch-at-age likelihood", function()
  local data = fishery.simulate(fishery.small, 1)
  local fit = assess(data, { initial = { fishing_sd = 0.1 }, composition_weight = 0.2, composition_ages = "2-5" })
  local estimate, numbers, fishing = fit.estimate, fit.estimate.numbers, fit.estimate.fishing_mortality_at_age

  local function caught(year, age)
    local z = fishing[year][age] + 0.25
    return numbers[year][age] * fishing[year][age] / z * (1 - exp(-z))
  end

  it("converges, and is the sum of its components", function()
    local terms = fit.components
    local total = shoal.math.sum(terms.index) + shoal.math.sum(terms.survey_composition) + terms.catch_composition
    assert.is_true(fit.converged)
    close(fit.objective, total + terms.catch + terms.recruitment + terms.initial_numbers + terms.initial_fishing, 1e-12)
  end)

  it("has the recruits of eqs. A.4 to A.8, a year after spawning, and their penalty", function()
    local r0, b0 = estimate.unfished_recruits, estimate.unfished_spawners
    local per_recruit = sum(3, 200, function(age)
      return exp(-0.25 * (age - 1)) * data.weight_start[math.min(age, 6)]
    end)
    close(r0 * per_recruit, b0, 1e-12)
    local penalty = sum(1997, 2021, function(year)
      local spawners = estimate.spawning_biomass[year - 1]
      return (log(numbers[year][1] / (3.2 * r0 * spawners / (0.2 * b0 + 3 * spawners))) + 0.08) ^ 2 / 0.32
    end)
    close(penalty, fit.components.recruitment, 1e-9)
  end)

  it("has the first year of eqs. A.10 to A.12", function()
    local fished = fit:with { priors = { { of = "depletion", year = 1996, value = 0.3, sigma = 0.01 } } }
    local first, theta = fished.estimate.numbers[1996], fished.estimate.initial_fishing_mortality
    assert.is_true(theta > 0.01)
    close(first[1] * exp(-5 * (0.25 + theta)) / (1 - exp(-0.25 - theta)), first[6], 1e-12)
    close(theta ^ 2 / 0.02, fished.components.initial_fishing, 1e-12)
    close(log(first[1] / fished.estimate.unfished_recruits) ^ 2 / 0.32, fished.components.initial_numbers, 1e-9)
  end)

  it("has the catch penalty of eq. A.23", function()
    local penalty = sum(1996, 2020, function(year)
      local weight = sum(1, 6, function(age)
        return caught(year, age) * data.weight_mid[age]
      end)
      return log(data.catch[year] / weight) ^ 2 / 0.02
    end)
    close(penalty, fit.components.catch, 1e-9)
  end)

  it("has the index term of eqs. A.14 to A.17, and a floor under sigma", function()
    local function residual(year)
      local seen = sum(1, 6, function(age)
        local alive = numbers[year][age] * exp(-(0.25 + fishing[year][age]) * 4 / 12)
        return alive * data.weight_mid[age] * estimate.survey_selectivity.spring[age]
      end)
      return log(data.surveys[1].index[year] / (estimate.q.spring * seen))
    end
    local squares = sum(1996, 2020, function(year)
      return residual(year) ^ 2
    end)
    local sigma = math.max(0.15, math.sqrt(squares / 25))
    assert.near(0, sum(1996, 2020, residual), 1e-10)
    assert.near(residual(2005), fit.index_fit.spring.residual[2005], 1e-10)
    close(25 * log(sigma) + squares / (2 * sigma ^ 2), fit.components.index.spring, 1e-9)
    close(0.6, fit:with({ min_index_sigma = 0.6 }).estimate.sigma.spring, 1e-12)
  end)

  it("has the sqrt(p) term of eqs. A.18 to A.20, with minus and plus groups", function()
    local function root(group, number_at)
      return math.sqrt(sum(group == 2 and 1 or group, group == 5 and 6 or group, number_at) / sum(1, 6, number_at))
    end
    local term = sum(2, 5, function(group)
      local squares = sum(1996, 2020, function(year)
        local observed = root(group, function(age)
          return data.catch_numbers[year][age]
        end)
        return (observed - root(group, function(age)
          return caught(year, age)
        end)) ^ 2
      end)
      close(math.sqrt(squares / 25), fit.catch_composition_fit.sigma[group], 1e-8)
      return 25 * (log(math.sqrt(squares / 25)) + 0.5)
    end)
    close(0.2 * term, fit.components.catch_composition, 1e-8)
  end)
end)

describe("the catch-at-age assessment of simulated data", function()
  it("recovers the history from data without noise", function()
    local data, truth = fishery.simulate(fishery.small, 2, 0)
    local fit = assess(data, { catch_sigma = 0.001, min_index_sigma = 0.001, min_composition_sigma = 0.0001 })
    for year = 1996, 2020 do
      for _, name in ipairs { "spawning_biomass", "recruitment", "fishing_mortality" } do
        close(truth[name][year], fit.estimate[name][year], 0.001, name .. year)
      end
    end
    for name, value in pairs { peak = 3.4, left = 1.2, right = 3 } do
      close(value, fit.estimate.selectivity_shape[1996][name], 0.001, name)
    end
    close(truth.recruitment[2021], fit.estimate.recruitment[2021], 0.001) -- only the last survey saw them
  end)

  it("has little bias, and 90% intervals that cover the truth about that often", function()
    local checks =
      { spawning_biomass = { 2000, 2021 }, recruitment = { 2005, 2019 }, fishing_mortality = { 2010, 2020 } }
    local covered, errors, count = 0, 0, 0
    for seed = 1, 40 do
      local data, truth = fishery.simulate(fishery.small, seed)
      local fit = assess(data)
      assert.is_true(fit.converged)
      for name, years in pairs(checks) do
        for _, year in ipairs(years) do
          local miss = log(fit.estimate[name][year] / truth[name][year])
          covered, count = covered + (math.abs(miss) < 1.645 * fit.cv[name][year] and 1 or 0), count + 1
        end
      end
      errors = errors + log(fit.estimate.spawning_biomass[2021] / truth.spawning_biomass[2021])
    end
    assert.near(0.9, covered / count, 0.08) -- about 2.5 standard errors, since a fit's errors go together
    assert.near(0, errors / 40, 0.08)
  end)
end)

describe("the catch-at-age operating model", function()
  local data = fishery.simulate(fishery.small, 3)
  local fit = assess(data, { selectivity = { form = "free", blocks = { 2008, 2019 } }, exploitable_ages = "3-4" })
  local model, estimate = fit:model {}, fit.estimate

  it("replays the fitted history in the projection kernel", function()
    local statistics, residuals = {}, {}
    for year = 1997, 2021 do
      table.insert(residuals, { scale = exp(estimate.recruitment_residual[year] - 0.08), years = year })
      for age = 1, 6 do
        table.insert(
          statistics,
          shoal.statistic.value { name = year .. " " .. age, of = "numbers", ages = age, year = year }
        )
      end
    end
    local results = shoal.evaluate {
      trials = {
        model:with {
          start_year = 1996,
          numbers = estimate.numbers[1996],
          numbers_error = false,
          history = false,
          surveys = false,
          tac = fit.catch_fit.fitted,
          recruitment = model.recruitment:with { sigma = 0, last = 0 },
          changes = { recruitment = residuals },
        },
      },
      procedures = { shoal.procedures.constant_catch:with { name = "after", parameters = { catch = 0 } } },
      last_year = 2021,
      replicates = 1,
      seed = 1,
      statistics = statistics,
    }
    for year = 1997, 2021 do
      for age = 1, 6 do
        close(estimate.numbers[year][age], results:values("simulated", "after", year .. " " .. age)[1], 1e-9)
      end
    end
  end)

  it("has surveys whose q and sigma are those that its own history gives", function()
    local again = model:with { surveys = { spring = { q = "estimate", sigma = "estimate" } } }
    close(again.surveys[1].q, model.surveys[1].q, 1e-9)
    close(math.max(0.15, again.surveys[1].sigma), model.surveys[1].sigma, 1e-9)
    assert.equal(data.surveys[2].index[2021], model.surveys[2].past[2021])
  end)

  it("carries the covariance, the residuals and the note", function()
    local numbers = estimate.numbers[2021]
    close(fit.cv.numbers[2021][4] ^ 2, model.numbers_error.covariance[4][4], 1e-9)
    local covariance = fit:covariance("numbers[2021][2]", "numbers[2021][5]")
    close(covariance / (numbers[2] * numbers[5]), model.numbers_error.covariance[5][2], 1e-9)
    assert.equal(estimate.recruitment_residual[2021], model.recruitment.last)
    assert.equal(0.5, fit:with({ recruitment = { rho = 0.5 } }):model({}).recruitment.rho)
    assert.equal("Simulated data.", model.note)
    close(estimate.fishing_mortality[2010], model:past({ of = "fishing_mortality" })[2010], 1e-12)
    close(estimate.exploitable_biomass[2010], model:past({ of = "biomass", ages = "3-4" })[2010], 1e-12)
  end)

  it("has the assessment's reference points", function()
    close(model:reference_points().msy.catch, estimate.msy.catch, 1e-12)
    close(model:reference_points({ ages = "3-4" }).msy.biomass, estimate.msy.exploitable_biomass, 1e-12)
    close(model:reference_points().unfished.spawning_biomass, estimate.unfished_spawners, 1e-12)
  end)

  it("gives reference points the errors of what they follow from", function()
    local known = assess(data, { selectivity = { form = "double_normal", peak = 3.4, left = 1.2, right = 3 } })
    close(known.cv.unfished_recruits, known.cv.msy.catch, 1e-3) -- only the scale is uncertain
    assert.near(0, known.cv.msy.fishing_mortality, 1e-3)
    local function with_peak(peak)
      return known:with { selectivity = { peak = peak } }
    end
    local free = with_peak("estimate")
    local peak = free.estimate.selectivity_shape[1996].peak
    local rise = with_peak(peak + 0.01).estimate.msy.fishing_mortality
      - with_peak(peak - 0.01).estimate.msy.fishing_mortality
    close(math.abs(rise) / 0.02 * free.se.selectivity_shape[1996].peak, free.se.msy.fishing_mortality, 0.01)
  end)
end)
