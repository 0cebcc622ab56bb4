-- The catch-at-age assessment with random recruits and random selectivity.
local context = require "shoal.internal.base.context"
local fishery = require "support.fishery"
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close, exp, log = support.close, math.exp, math.log

local true_forms =
  { recruitment = { sigma = 0.4 }, selectivity = { form = "double_normal" }, initial = { fishing_sd = 0 } }

local function assess(stock, settings, noise)
  local data, truth = fishery.simulate(tables.merge(fishery.small, stock), 1, noise)
  return shoal.assessment.catch_at_age(tables.merge(true_forms, { data = data }, settings)), truth
end

local function varying(deviations)
  return { selectivity = { form = "double_normal", deviations = deviations }, composition_sigma = "pooled" }
end

local function warned(text)
  support.contains(table.concat(context.warnings, "\n"), text)
end

local estimated = { recruitment = { sigma = "estimate" } }

describe("an estimated recruitment sigma", function()
  before_each(quiet.start)
  after_each(quiet.stop)
  local fit = assess({ sigma = 0.7 }, estimated)
  local sigma, se = fit.estimate.recruitment_sigma, fit.se.recruitment_sigma

  it("is near the truth, with about the error of 26 known recruitments", function()
    assert.is_true(fit.converged)
    assert.near(0.7, sigma, 2 * se)
    assert.near(1, se / (sigma / math.sqrt(2 * 26)), 0.2)
  end)

  it("is the minimum of the fits that fix it, whose curvature gives its error", function()
    local function rise(step)
      return fit:with({ recruitment = { sigma = sigma + step }, random_effects = true }).objective - fit.objective
    end
    local below, above = rise(-se / 10), rise(se / 10)
    assert.near(0.005, below, 0.0005)
    assert.near(0.01, below + above, 0.0002)
  end)

  it("goes to the model, and to each member as a draw", function()
    assert.equal(sigma, fit:model({}).recruitment.sigma)
    local squares = 0
    for _, member in ipairs(fit:model({ members = 200 }).members) do
      squares = squares + (member.recruitment.sigma - sigma) ^ 2 / 200
    end
    assert.near(1, math.sqrt(squares) / se, 0.15)
  end)

  it("is estimated again in a peel", function()
    local peel = fit:retrospective({ peels = 1 }).peels[2019]
    assert.is_true(peel.converged and peel.estimate.recruitment_sigma ~= sigma)
  end)

  it("comes with a warning where recruits follow the curve", function()
    assess({ sigma = 0 }, estimated)
    warned "the recruitment sigma cannot be told from zero"
  end)
end)

describe("random selectivity", function()
  before_each(quiet.start)
  after_each(quiet.stop)
  local stock = { selectivity_sd = 0.4, last_varying = 3 }

  it("has its sd recovered", function()
    local fit = assess(tables.merge(stock, { first_aged = 2006 }), varying { sd = "estimate", ages = "1-3" })
    assert.is_true(fit.converged)
    assert.near(0.4, fit.estimate.selectivity_sd, 2 * fit.se.selectivity_sd)
    assert.is_true(fit.se.selectivity_sd < 0.1)
    assert.equal(fit.estimate.selectivity_sd, fit:model({}).changes.selectivity[1].noise)
  end)

  it("lasts for its block, is penalised once for each, and passes to the model", function()
    local own = { selectivity = { deviations = { sd = 0.1, ages = "1-2" } } }
    local fit =
      assess(stock, tables.merge(varying { sd = 0.3, ages = "1-3", every = 2 }, { surveys = { spring = own } }))
    local estimate, model, penalty = fit.estimate, fit:model {}, 0
    for year = 1996, 2020 do
      for age = 1, 6 do
        local deviation = estimate.selectivity_deviation[year - year % 2][age] or 0
        local selected = estimate.selectivity[1996][age] * exp(deviation)
        close(estimate.fishing_mortality[year] * selected, estimate.fishing_mortality_at_age[year][age], 1e-12)
        close(selected, model.selectivity[year][age], 1e-12)
        penalty = penalty + (year % 2 == 0 and deviation ^ 2 / 0.18 or 0)
      end
    end
    close(penalty, fit.components.selectivity, 1e-12)
    close(estimate.selectivity[1996][2], model.selectivity[2021][2], 1e-12)
    assert.same({ 0.3, 2 }, { model.changes.selectivity[1].noise, model.changes.selectivity[1].every })
    assert.equal(0.1, model.changes.survey_selectivity.spring[1].noise)
    local fitted = fit.index_fit.spring.fitted[2000]
    assert.near(0, log(fitted / (estimate.q.spring * model:past({ of = "available:spring" })[2000])), 1e-9)
    assert.is_nil(fit:model({ surveys = { spring = false } }).changes.survey_selectivity)
    assert.equal(3, #fit:model({ members = 3 }).members)
  end)

  it("ends with its years", function()
    assert.is_nil(assess(stock, varying { sd = 0.2, years = "1996-2000" }):model({}).changes.selectivity)
  end)

  it("comes with a warning where it takes up the observation error", function()
    assess({}, varying { sd = 2 })
    warned "the selectivity deviations of the fishery cannot be told from observation error"
  end)

  it("refuses ages and years that the data lack", function()
    support.contains(select(2, pcall(assess, {}, varying { sd = 1, ages = "5-7" })), "the fishery sees, 1-6")
    support.contains(select(2, pcall(assess, {}, varying { sd = 1, years = "1990+" })), "must begin in 1996-2020")
  end)
end)
