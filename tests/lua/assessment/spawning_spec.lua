local cohorts = require "support.cohorts"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close = support.close

-- The definition, written out for the simulated stock, whose fish mature at 4 and weigh 0.4 times their age.
local function true_spawners(truth, fishing, natural)
  local series = {}
  for year, numbers in pairs(truth.numbers) do
    series[year] = 0
    for age = 4, 8 do
      local f = truth.f[math.min(year, 2009)][age]
      series[year] = series[year] + numbers[age] * 0.4 * age * math.exp(-fishing * f - natural * 0.2)
    end
  end
  return series
end

local function random_shares()
  local shares = {}
  for _, year in ipairs { 1995, math.random(1996, 2009) } do
    shares[year] = {}
    for age = 2, 8 do
      shares[year][age] = math.random()
    end
  end
  return shares
end

local function vpa(data, settings)
  return shoal.assessment.vpa(tables.merge({ data = data, oldest_f_ages = "5-6" }, settings))
end

-- Projects the first numbers with the fitted catches, selectivities and recruits.
local function replay(fit)
  local model, estimate = fit:model(), fit.estimate
  local replayed = model:with {
    start_year = 1995,
    numbers = estimate.numbers[1995],
    numbers_error = false,
    history = false,
    surveys = false,
    tac = tables.merge(fit.catch_fit.fitted),
    recruitment = shoal.recruitment.custom {
      sigma = 0,
      lag = 1,
      recruits = function(_, year)
        return estimate.recruitment[year]
      end,
    },
  }
  return designs.run(replayed, designs.constant(0), { last_year = 2010, replicates = 1 })
end

describe("an assessment of a stock that spawns within the year", function()
  local plain, truth = cohorts.simulate { noise = 0.001 }
  local data = plain:with { before_spawning = { fishing = 0.4, natural = 0.3 }, mean_f_ages = "3-6" }
  local spawners = true_spawners(truth, 0.4, 0.3)

  it("counts the spawners then, and gives its model the same past", function()
    local fit = shoal.assessment.from_tables { data = data, numbers = truth.numbers, fishing_mortality = truth.f }
    close(spawners[2010], fit.estimate.spawning_biomass[2010], 1e-12)
    for _, fishing in ipairs { "baranov", "pope" } do
      local model = fit:model { fishing = fishing }
      local past, past_f = model:past { of = "spawning_biomass" }, model:past { of = "mean_f" }
      for year, f in pairs(truth.f) do
        close(spawners[year], fit.estimate.spawning_biomass[year], 1e-12)
        close(spawners[year], past[year], 1e-12)
        close((f[3] + f[4] + f[5] + f[6]) / 4, fit.estimate.mean_f[year], 1e-12)
        close(fit.estimate.mean_f[year], past_f[year], 1e-12)
      end
    end
  end)

  it("keeps fishing_mortality as the highest F, and follows mean F in a retrospective", function()
    local fit = vpa(data)
    close(truth.f[2000][6], fit.estimate.fishing_mortality[2000], 0.01)
    assert.is_true(math.abs(fit:retrospective({ peels = 2 }).mohn_rho.mean_f) < 0.01)
    assert.is_true(fit.se.mean_f[2009] > 0)
  end)

  it("is replayed by the kernel, whatever the shares", function()
    for seed = 1, 4 do
      local noisy = cohorts.simulate { noise = 0.2, seed = seed, plus_group = seed % 2 == 0 }
      noisy = noisy:with { before_spawning = { fishing = random_shares(), natural = random_shares() } }
      local tuned = vpa(noisy, { fishing = seed > 2 and "pope" or "baranov" })
      local statistical = shoal.assessment.catch_at_age { data = noisy }
      for fit, series in
        next,
        { [tuned] = select(2, cohorts.replay(tuned, 1995, 2009)), [statistical] = replay(statistical) }
      do
        for year = 1995, 2009 do
          close(fit.estimate.spawning_biomass[year], series("spawning_biomass")[year], 1e-8)
        end
      end
    end
  end)

  it("has its unfished spawners at that time too", function()
    local fit = shoal.assessment.catch_at_age { data = data }
    close(fit.estimate.unfished_spawners, fit:model():reference_points().unfished.spawning_biomass, 1e-9)
  end)

  it("fits a survey of the spawning biomass, and passes it on", function()
    local index = {}
    for year = 1995, 2009 do
      index[year] = 0.05 * spawners[year] * math.exp(0.001 * math.sin(year))
    end
    local eggs = { name = "eggs", of = "spawning_biomass", month = 4, index = index }
    local summer = { name = "summer", month = 6, numbers = tables.up_to(truth.seen, 2009) }
    local both = data:with { surveys = { summer, eggs } }
    local statistical = shoal.assessment.catch_at_age { data = both, selectivity = { form = "free" } }
    for _, fit in ipairs { vpa(both), statistical } do
      close(0.05, fit == statistical and fit.estimate.q.eggs or fit.estimate.q.eggs.total, 0.02)
      close(0.05, fit:model().surveys[2].q, 0.02)
      assert.equal("spawning_biomass", fit:model().surveys[2].of)
    end
    assert.error_matches(function()
      vpa(both, { surveys = { eggs = { selectivity = 1 } } })
    end, "measures the spawning biomass")
    assert.error_matches(function()
      statistical:with { surveys = { eggs = { selectivity = { form = "flat_top" } } } }
    end, "only `q` and `sigma` apply")
  end)
end)
