-- The catch-at-age assessment's settings, the shapes of data that it takes, and its errors.
local fishery = require "support.fishery"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local close = support.close

local data, truth = fishery.simulate(fishery.small, 4)
local base = shoal.assessment.catch_at_age { data = data, selectivity = { form = "double_normal" } }

local function refit(changes)
  local fit = base:with(changes)
  assert.equal("converged", fit.verdict)
  return fit
end

local function edited(by_year, edit)
  local copy = values.copy(by_year)
  edit(copy)
  return copy
end

describe("catch-at-age settings", function()
  it("fix or estimate the steepness", function()
    local low = refit({ recruitment = { steepness = 0.6 } }).estimate
    local curve, spawners = low.recruitment_curve, 0.2 * low.unfished_spawners
    close(0.6 * low.unfished_recruits, curve.alpha * spawners / (curve.beta + spawners), 1e-12)
    assert.is_true(refit({ recruitment = { steepness = "estimate" } }).objective < base.objective)
  end)

  it("of the other curve are refused", function()
    support.fails(function()
      base:with { recruitment = { form = "hockey_stick", steepness = 0.6 } }
    end, "recruitment.steepness does not apply")
    support.fails(function()
      base:with { recruitment = { breakpoint = 1e5 } }
    end, "recruitment.breakpoint does not apply")
  end)

  it("give way to the model's own starting error", function()
    assert.equal(0.2, base:model({ numbers_error = { sd = 0.2 } }).numbers_error.sd[3])
  end)

  it("give a hockey-stick, whose breakpoint stays near the spawners that were seen", function()
    local fit = refit { recruitment = { form = "hockey_stick" } }
    local lowest = math.huge
    for _, spawners in pairs(fit.estimate.spawning_biomass) do
      lowest = math.min(lowest, spawners)
    end
    assert.is_true(fit:model({}).recruitment.breakpoint > 0.9 * lowest)
    local fixed = refit({ recruitment = { form = "hockey_stick", breakpoint = 1e5 } }).estimate
    local expected = fixed.unfished_recruits * fixed.spawning_biomass[2009] / 1e5
    close(expected * math.exp(fixed.recruitment_residual[2010] - 0.18), fixed.recruitment[2010], 1e-3)
  end)

  it("give a model with Pope's approximation a past of shares caught", function()
    local share = base:model({ fishing = "pope" }).history.fishing_mortality[2005][4]
    close(1 - math.exp(-base.estimate.fishing_mortality_at_age[2005][4]), share, 1e-12)
  end)

  it("force an estimate with a prior", function()
    local biomass, q = 1.5 * base.estimate.biomass[2000], base.estimate.q.winter / 2
    local forced = refit { priors = { { of = "biomass", year = 2000, value = biomass, sigma = 0.001 } } }
    close(biomass, forced.estimate.biomass[2000], 0.001)
    local surveys = { winter = { selectivity = { form = "flat_top" } } } -- a free one's peak would make a kink in q
    local priors = { { of = "q", survey = "winter", value = q, sigma = 0.001 } }
    close(q, refit({ surveys = surveys, priors = priors }).estimate.q.winter, 0.001)
  end)

  it("fix a limb by block, or make it exponential", function()
    local blocks = refit({ selectivity = { blocks = { 2010 }, right = { 8, "estimate" } } })
    local shape = blocks.estimate.selectivity_shape[1996]
    close(math.exp(-(6 - shape.peak) ^ 2 / 128), blocks.estimate.selectivity[1996][6], 1e-12)
    assert.is_true(blocks.se.selectivity_shape[2010].right > 0)
    local row = refit({ selectivity = { form = "normal_exponential" } }).estimate.selectivity[1996]
    close(row[5] / row[4], row[6] / row[5], 1e-12)
  end)

  it("extend a free selectivity as in eq. A.25, or let its tail fall", function()
    local flat = refit { surveys = { winter = { selectivity = { ages = "2-4" } } } }
    local row = flat.estimate.survey_selectivity.winter
    close(row[2] * row[2] / row[3], row[1], 1e-12)
    assert.equal(row[4], row[6])
    local falling = flat:with { surveys = { winter = { selectivity = { tail_decline = 0.3 } } } }
    row = falling.estimate.survey_selectivity.winter
    close(row[4] * math.exp(-0.6), row[6], 1e-12)
  end)

  it("fix a survey's q and sigma", function()
    local fit = refit { surveys = { spring = { q = 0.02, sigma = 0.3, selectivity = { form = "double_normal" } } } }
    assert.same({ 0.02, 0.3 }, { fit.estimate.q.spring, fit.estimate.sigma.spring })
    close(truth.spawning_biomass[2010], fit.estimate.spawning_biomass[2010], 0.2)
  end)

  it("pool the compositions' sigmas, and free the first year's ages", function()
    local sigma = refit({ composition_sigma = "pooled" }).catch_composition_fit.sigma
    assert.equal(sigma[1], sigma[6])
    close(0.03, sigma[1], 0.25)
    assert.is_true(refit({ initial = { age_sd = 0.5 } }).objective < base.objective)
  end)

  it("are what a trial refits", function()
    local trials = shoal.trials(base:model {}, { { name = "high M", refit = { data = { natural_mortality = 0.35 } } } })
    assert.equal(refit({ data = { natural_mortality = 0.35 } }).estimate.numbers[2021][3], trials[1].numbers[3])
  end)

  it("survive a retrospective that passes a block, a prior and a survey's first year", function()
    local short =
      { index = { [2019] = data.surveys[2].index[2019], [2020] = data.surveys[2].index[2020] }, numbers = {} }
    local retrospective = refit({
      data = { surveys = { winter = short } },
      surveys = { winter = { sigma = 0.3 } },
      selectivity = { blocks = { 2019 }, right = { 3, 4 } },
      priors = { { of = "fishing_mortality", year = 2019, value = 0.15, sigma = 1 } },
    }):retrospective { peels = 2 }
    assert.is_true(retrospective.converged)
    assert.same({ 1996 }, tables.keys(retrospective.peels[2018].estimate.selectivity))
    assert.same({ "spring" }, tables.keys(retrospective.peels[2018].estimate.q))
  end)
end)

describe("the catch-at-age assessment takes", function()
  it("recruits of any first age", function()
    for _, first_age in ipairs { 0, 2 } do
      local young, known = fishery.simulate(tables.merge(fishery.small, { first_age = first_age }), 5, 0)
      local exact = { catch_sigma = 0.001, min_index_sigma = 0.001, min_composition_sigma = 0.0001 }
      local fit = refit(tables.merge(exact, { data = young }))
      local curve, spawners = fit.estimate.recruitment_curve, fit.estimate.spawning_biomass[2010 - first_age]
      local error_factor = math.exp(fit.estimate.recruitment_residual[2010] - 0.18)
      close(known.recruitment[2010], curve.alpha * spawners / (curve.beta + spawners) * error_factor, 0.01)
      assert.equal(2021, fit:model({}).start_year)
    end
  end)

  it("a year without fishing, a year without ages and a missing cell", function()
    local fit = refit {
      data = {
        catch = tables.merge(values.copy(data.catch), { [1997] = 0 }),
        catch_numbers = edited(data.catch_numbers, function(numbers)
          numbers[2000], numbers[2001][3] = nil, nil
        end),
      },
    }
    assert.equal(0, fit.estimate.fishing_mortality[1997])
    assert.is_nil(fit.catch_composition_fit.fitted[2000])
    assert.is_nil(fit.catch_composition_fit.fitted[2001][3])
    close(1, shoal.math.sum(fit.catch_composition_fit.fitted[2001]), 1e-12)
  end)

  it("surveys of some ages, of one age and without ages", function()
    local young, recruits = {}, {}
    for year = 2000, 2020 do
      young[year], recruits[year] = { table.unpack(data.surveys[1].numbers[year], 1, 3) }, { truth.recruitment[year] }
    end
    local surveys = {
      { name = "young", month = 4, numbers = young },
      { name = "recruits", month = 0, numbers = recruits },
      { name = "rates", month = 0, index = data.surveys[2].index },
    }
    local estimate = refit({ data = { surveys = surveys } }).estimate
    assert.equal(0, estimate.survey_selectivity.young[4])
    assert.same({ 1, 0, 0, 0, 0, 0 }, values.copy(estimate.survey_selectivity.recruits))
    assert.equal(estimate.selectivity[1996][2], estimate.survey_selectivity.rates[2])
  end)

  it("a stock without a plus group", function()
    local estimate = refit({ data = { plus_group = false } }).estimate
    local survival = math.exp(-0.25 - estimate.fishing_mortality_at_age[2009][5])
    close(estimate.numbers[2009][5] * survival, estimate.numbers[2010][6], 1e-12)
  end)
end)

describe("the catch-at-age assessment refuses", function()
  local zero = tables.merge(values.copy(data.surveys[1].index), { [2003] = 0 })
  for message, changes in pairs {
    ["must be rising years within those of the catches, 1996-2020"] = { selectivity = { blocks = { 2010, 2005 } } },
    ["selectivity.blocks must be rising"] = { selectivity = { blocks = { 2021 } } },
    ["right has 2 values, but there are 1 block(s)"] = { selectivity = { right = { 3, 4 } } },
    ['decline does not apply to the form "double_normal"'] = { selectivity = { decline = 0.1 } },
    ["needs a flat_from below the last age, 6"] = { selectivity = { tail_decline = 0.1 } },
    ['values is needed for the form "fixed"'] = { selectivity = { form = "fixed" } },
    ["the fishery from 1996, which has no age compositions"] = { data = { catch_numbers = {} } },
    ["did you mean 'spring'"] = { surveys = { sprng = { sigma = 0.2 } } },
    ["within those of the data, 1-6"] = { composition_ages = "0-6" },
    ["needs a `year` in 1996-2021"] = { priors = { { of = "biomass", year = 1975, value = 1, sigma = 1 } } },
    ["has an index of 0 for 'spring' in 2003"] = { data = { surveys = { spring = { index = zero } } } },
    ["recruits cannot be their own parents"] = { recruitment = { lag = 0 }, data = { maturity = 1 } },
    ["has no natural mortality at age 1"] = { data = { natural_mortality = 0 } },
  } do
    it(message, function()
      support.fails(function()
        base:with(changes)
      end, message, "catch_at_age_settings_spec.lua")
    end)
  end
end)

describe("a catch-at-age assessment", function()
  it("prints its note, components, estimates and selectivities", function()
    local run = support.run_script(([[
      local fishery = dofile(%q)
      require("shoal").assessment.catch_at_age({ data = fishery.simulate(fishery.small, 1) }):print()
    ]]):format(support.project .. "/tests/lua/support/fishery.lua"))
    support.contains(run.stdout, "Simulated data.", "'simulated' converged", "index.winter", "msy.catch", "age 6")
  end)
end)
