-- The production assessment with its process errors integrated out.
local context = require "shoal.internal.base.context"
local fishery = require "support.fishery"
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close, exp, log, normal = support.close, math.exp, math.log, fishery.normal

-- A Schaefer stock with r = 0.5 and K = 1000, fished down and rebuilt every 60 years. The catch follows the index,
-- since one that followed the true biomass would tell more of it than the likelihood knows.
local function simulate(seed, sd, sigma, years)
  math.randomseed(seed)
  local biomass, catch, index = 1000, {}, {}
  for year = 1961, 1960 + (years or 60) do
    index[year] = 0.01 * biomass * exp(sigma * normal())
    catch[year] = 100 * index[year] * (0.03 + 0.25 * exp(-(((year - 1961) % 60 - 29) / 12) ^ 2))
    biomass = biomass * (1 + 0.5 * (1 - biomass / 1000)) - catch[year] + sd * normal()
  end
  return {
    catch = catch,
    indices = { { name = "survey", index = index } },
    process_error = { years = "1961+", sd = "estimate" },
    starts = 1,
  }
end

-- The exact marginal -log L, by filtering on a grid of biomasses. It leaves out each normal's 2 pi, as the fit does.
local function by_quadrature(settings, p)
  local step, index, weights, total = 10, settings.indices[1].index, { [p.capacity] = 1 }, 0
  for year = 1961, 2020 do
    local sum, following = 0, {}
    for biomass, weight in next, weights do
      weights[biomass] = weight * exp(-(log(index[year] / (p.q * biomass)) / p.sigma) ^ 2 / 2) / p.sigma
      sum = sum + weights[biomass]
    end
    for biomass, weight in next, weights do
      local mean = biomass * (1 + p.growth_rate * (1 - biomass / p.capacity)) - settings.catch[year]
      for cell = math.max(1, (mean - 6 * p.sd) // step), weight > 1e-14 * sum and (mean + 6 * p.sd) // step or 0 do
        local density = exp(-((cell * step - mean) / p.sd) ^ 2 / 2) / p.sd
        following[cell * step] = (following[cell * step] or 0) + weight / sum * density * step
      end
    end
    weights, total = following, total - log(sum)
  end
  return total - log(2 * math.pi) / 2 -- the last year's error, which no index follows
end

local function warned(text)
  support.contains(table.concat(context.warnings, "\n"), text)
end

describe("a production assessment with random effects", function()
  before_each(quiet.start)
  after_each(quiet.stop)
  local settings = simulate(1, 50, 0.08)
  local fit = shoal.assessment.production(settings)
  local estimate = fit.estimate

  it("has the likelihood, and the sd's estimate and curvature, that quadrature gives", function()
    local p = { capacity = estimate.capacity, growth_rate = estimate.growth_rate }
    p.q, p.sigma = estimate.q.survey, estimate.sigma.survey
    local function at(sd)
      return by_quadrature(settings, tables.merge(p, { sd = sd }))
    end
    local below, here, above = at(estimate.process_sd - 1), at(estimate.process_sd), at(estimate.process_sd + 1)
    local curvature = above - 2 * here + below
    assert.is_true(fit.converged)
    assert.near(here, fit.objective, 0.1)
    assert.near(0, (above - below) / 2 / curvature, 0.05 * fit.se.process_sd)
    assert.is_true(fit.se.process_sd > 1 / math.sqrt(curvature)) -- which holds the other parameters fixed
  end)

  it("recovers both sd's, where the penalised fit loses the index's even when given the other", function()
    local sd, sigma, penalised, count = 0, 0, 0, 4
    for seed = 1, count do
      local simulated = simulate(seed, 50, 0.08, 300) -- 60 years leave the sd biased low
      local own = shoal.assessment.production(simulated)
      sd, sigma = sd + own.estimate.process_sd / count, sigma + own.estimate.sigma.survey / count
      penalised = penalised + own:with({ process_error = { sd = 50 } }).estimate.sigma.survey / count
    end
    close(50, sd, 0.2) -- three standard errors of the mean
    assert.near(0.08, sigma, 0.012)
    assert.is_true(penalised < 0.04)
  end)

  it("has the same optimum with the sd fixed at its estimate", function()
    local fixed = fit:with { process_error = { sd = estimate.process_sd }, random_effects = true }
    assert.near(fit.objective, fixed.objective, 1e-5)
    assert.equal(0, fixed.se.process_sd)
  end)

  it("gives its model the sd, and each member a draw of it", function()
    assert.same({ estimate.process_sd, 0 }, { fit:model({}).process_error.sd, fit:model({}).process_error.rho })
    local squares = 0
    for _, member in ipairs(fit:model({ members = 400 }).members) do
      squares = squares + log(member.process_error.sd / estimate.process_sd) ^ 2 / 400
    end
    assert.near(1, math.sqrt(squares) / (fit.se.process_sd / estimate.process_sd), 0.12)
  end)

  it("estimates the sd again in each peel", function()
    local retrospective = fit:retrospective { peels = 2 }
    assert.is_true(retrospective.converged)
    assert.are_not.equal(estimate.process_sd, retrospective.peels[2018].estimate.process_sd)
  end)

  it("says when an sd cannot be told from zero, or from the other", function()
    shoal.assessment.production(simulate(1, 0, 0.2))
    warned "the sd of the process errors cannot be told from zero"
    shoal.assessment.production(simulate(1, 50, 0))
    warned "do not separate process from observation error"
  end)

  it("refuses settings that contradict it", function()
    for message, changes in pairs {
      ['cannot be false while an sd is "estimate"'] = { random_effects = false },
      ["nothing to integrate out"] = { process_error = { years = 2020, sd = "estimate" } },
    } do
      support.contains(select(2, pcall(shoal.assessment.production, tables.merge(settings, changes))), message)
    end
  end)
end)
