local shoal = require "shoal"
local support = require "support"

local close = support.close

describe("the redfish assessment", function()
  local study_fit, nothing_subtracted = dofile("scripts/studies/redfish/assessment.lua"), {}
  for _, index in ipairs(study_fit.indices) do
    nothing_subtracted[index.name] = { subtract_additional_sd = false }
  end
  local fit = study_fit:with { indices = nothing_subtracted }

  it("matches an independent fit of the same likelihood", function()
    assert.is_true(fit.converged)
    assert.near(-20.818, fit.objective, 5e-4)
    assert.near(13.79, fit.components.process_error, 5e-3)
    assert.near(0.23, fit.components.q_penalty, 5e-3)
    for year, biomass in pairs { [1959] = 179489, [2024] = 86461, [2025] = 91360 } do
      close(biomass, fit.estimate.biomass[year], 1e-4)
    end
    for position, q in ipairs { 0.83, 2.10, 1.25, 0.92, 1.77 } do
      assert.near(q, fit.estimate.q[fit.indices[position].name], 5e-3)
    end
    assert.near(0.83, fit.process_error.sd / 25000, 5e-3)
    assert.near(0.35, fit.process_error.rho, 5e-3)
  end)

  it("needs its random starts, but no particular seed", function()
    assert.is_true(fit:with({ starts = 1 }).objective > -20)
    for seed = 2, 6 do
      assert.near(-20.818, fit:with({ seed = seed, starts = 10 }).objective, 5e-4)
    end
  end)

  it("becomes an operating model that carries on from the fit", function()
    local going_on = { years = "2025+" }
    local model = fit:model { surveys = { spring_campelen = going_on, autumn_campelen = going_on, cpue = going_on } }
    assert.same({ 2025, fit.estimate.biomass[2025], 0.2 }, { model.start_year, model.biomass, model.growth_rate })
    close(25000, model:reference_points().msy.catch, 1e-12)
    assert.same({ 9403, 44585 }, { model.tac[2024], model.history.catch[1959] })
    assert.same(
      { 6, "spring_campelen", 140000 },
      { #model.surveys, model.surveys[1].name, model.surveys[1].past[1985] }
    )
    close(math.sqrt(fit.estimate.sigma.spring_campelen ^ 2 + 0.16), model.surveys[1].sigma, 1e-12)
  end)

  it("lets the user override the model's fields", function()
    local model = fit:model { name = "low", tac = { [2025] = 6000 }, process_error = { rho = 0.3 }, surveys = {} }
    assert.same({ "low", 9403, 6000, 0 }, { model.name, model.tac[2024], model.tac[2025], #model.surveys })
    assert.same({ fit.process_error.sd, 0.3 }, { model.process_error.sd, model.process_error.rho })
    support.fails(function()
      fit:model { capcity = 1 }
    end, "did you mean 'capacity'")
  end)

  it("prints itself, and Table 3", function()
    local study = support.project .. "/scripts/studies/redfish/"
    local script = ("local fit = dofile %q fit:print() dofile(%q)(fit)"):format(
      study .. "assessment.lua",
      study .. "table3.lua"
    )
    local output = support.run_script(script).stdout:gsub(" +", " ")
    support.contains(output, "assessment 'base' converged", "biomass[2025] 907", "Total -lnL -21.23 -21.23")
  end)
end)

describe("shoal.assessment.production", function()
  -- An exact index of a simulated stock with r 0.5, K 1000, shape 2 and a first depletion of 0.9.
  local catch, index, biomass = {}, {}, 900
  for year = 1990, 2019 do
    catch[year], index[year] = year < 2000 and 110 or 35, 0.01 * biomass
    biomass = biomass + 0.5 / 2 * biomass * (1 - (biomass / 1000) ^ 2) - catch[year]
  end
  local function assess(changes)
    local settings = { catch = catch, indices = { { name = "survey", values = index, sigma = 0.1 } } }
    return shoal.assessment.production(require("shoal.internal.base.tables").merge(settings, changes))
  end

  it("recovers a Pella-Tomlinson stock, by its capacity or by its MSY", function()
    for _, scale in ipairs { "capacity", "msy" } do
      local fit = assess { shape = "estimate", initial_depletion = "estimate", [scale] = "estimate" }
      local expected = { growth_rate = 0.5, capacity = 1000, shape = 2, initial_depletion = 0.9, msy = 500 / 27 ^ 0.5 }
      for name, value in pairs(expected) do
        close(value, fit.estimate[name], 1e-6, name)
      end
      close(0.01, fit.estimate.q.survey, 1e-6)
      close(biomass, fit:model().biomass, 1e-6)
      close(30 * math.log(0.1), fit.objective, 1e-9)
    end
  end)

  it("subtracts the additional variance from the sum of squares, down to a sigma of zero", function()
    local function fit_to(size)
      local values = {}
      for year, value in pairs(index) do
        values[year] = value * math.exp(year % 2 == 0 and size or -size)
      end
      local indices = { { name = "survey", values = values, additional_sd = 0.4, subtract_additional_sd = true } }
      return assess { indices = indices, growth_rate = 0.5, shape = 2, initial_depletion = 0.9 }
    end
    local noisy, exact = fit_to(0.2), fit_to(0)
    local squares = 0
    for _, residual in pairs(noisy.estimate.residual.survey) do
      squares = squares + residual ^ 2
    end
    close(math.sqrt((squares - 0.16) / 30), noisy.estimate.sigma.survey, 1e-9)
    assert.is_true(exact.converged)
    assert.near(0, exact.estimate.sigma.survey, 1e-9)
    close(30 * math.log(0.4), exact.objective, 1e-9)
    support.fails(function()
      assess { indices = { { name = "survey", values = index, sigma = 0.1, subtract_additional_sd = true } } }
    end, "sigma is fixed")
  end)

  it("keeps to a bound, and to a fixed q", function()
    local fit = assess { growth_rate = { upper = 0.1 }, indices = { { name = "survey", values = index, q = 0.007 } } }
    assert.same({ 0.1, "growth_rate" }, { fit.estimate.growth_rate, fit.on_bounds[1] })
    close(0.007, fit.estimate.q.survey, 1e-14)
  end)

  it("gives the process errors after the last index their prior", function()
    local fit = assess { shape = 2, initial_depletion = 0.9, process_error = { years = "2010+", sd = 5 } }
    assert.near(0, fit.estimate.process_error[2019], 1e-6)
    close(5, fit.se.process_error[2019], 1e-9)
    assert.is_true(fit.se.process_error[2015] < 5)
  end)

  it("refuses to make a model of a fit that did not converge, unless told to", function()
    local fit = assess { iterations = 1, starts = 1 }
    support.fails(function()
      fit:model()
    end, "did not converge", "limit of 1 iterations", "allow_unconverged = true")
    assert.equal(2020, fit:model({ allow_unconverged = true }).start_year)
  end)

  it("says when the stock cannot supply the catches, or an index is fitted exactly", function()
    support.contains(assess({ growth_rate = 0.1, capacity = 300 }).verdict, "cannot supply the catches")
    local exact = assess {
      indices = { { name = "survey", values = index } },
      process_error = { years = "1990+", sd = 50 },
      starts = 1,
    }
    support.contains(exact.verdict, "fits the index 'survey' exactly")
  end)

  local survey = { name = "a", values = index }
  for message, changes in pairs {
    ["catch has no value for 1991"] = { catch = { [1990] = 1, [1992] = 1 } },
    ["catch must be above zero in some year"] = { catch = { [1990] = 0 } },
    ["msy and capacity cannot both be given"] = { msy = 1, capacity = 10 },
    ["indices has two named 'a'"] = { indices = { survey, survey } },
    ["has a value for 1980, but"] = { indices = { { name = "a", values = { [1980] = 1, [1995] = 1 } } } },
    ["values[1995] must be a number above 0"] = { indices = { { name = "a", values = { [1995] = 0 } } } },
    ["needs at least 2 year(s)"] = { indices = { { name = "a", values = { [1995] = 1 } } } },
    ["needs either sd or sd_over_msy"] = { process_error = { years = "2000+" } },
    ["years must lie within"] = { process_error = { years = "2000-2020", sd = 1 } },
    ["did you mean 'estimate'"] = { shape = "estimated" },
    ["growth_rate starts at 3, outside"] = { growth_rate = { start = 3, upper = 1 } },
  } do
    it("stops with: " .. message, function()
      support.fails(function()
        assess(changes)
      end, "production_assessment_spec.lua:", message)
    end)
  end
end)
