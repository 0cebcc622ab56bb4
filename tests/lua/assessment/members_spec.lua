local cohorts = require "support.cohorts"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close = support.close

local count = 300 -- a standard deviation then has an error of 4%

local function log_moments(model, read)
  local sum, squares = 0, 0
  for _, member in ipairs(model.members) do
    local value = math.log(read(member))
    sum, squares = sum + value, squares + value * value
  end
  local mean = sum / #model.members
  return math.exp(mean), math.sqrt(squares / #model.members - mean * mean)
end

-- Within four Monte Carlo errors.
local function matches(model, read, estimate, se)
  local centre, spread = log_moments(model, read)
  close(se / estimate, spread, 4 / math.sqrt(2 * count))
  close(estimate, centre, 4 * spread / math.sqrt(count))
end

local function past(of, year)
  return function(member)
    return member:past({ of = of })[year]
  end
end

local function survivors(member)
  return member.numbers[5]
end

describe("an ensemble from an assessment", function()
  local simulated, truth = cohorts.simulate { noise = 0.2 }
  local data = simulated:with { before_spawning = { fishing = 0.3, natural = 0.3 }, mean_f_ages = "4-6" }
  local fits = {
    vpa = shoal.assessment.vpa { data = data, oldest_f_ages = "5-7" },
    catch_at_age = shoal.assessment.catch_at_age { data = data },
  }

  for name, fit in pairs(fits) do
    it("has the standard errors of the " .. name, function()
      local model, estimate, se = fit:model { members = count }, fit.estimate, fit.se
      matches(model, past("spawning_biomass", 2009), estimate.spawning_biomass[2009], se.spawning_biomass[2009])
      matches(model, past("mean_f", 2009), estimate.mean_f[2009], se.mean_f[2009])
      matches(model, survivors, estimate.numbers[2010][5], se.numbers[2010][5])
      local first, second = model.members[1], model.members[2]
      assert.are_not.equal(first.surveys[1].q, second.surveys[1].q)
      assert.are_not.equal(first.selectivity[2010][3], second.selectivity[2010][3])
      assert.are_not.equal(first:reference_points().msy.catch, second:reference_points().msy.catch)
    end)

    it("of the " .. name .. " depends on its seed, and begins with a smaller one's members", function()
      local small, large = fit:model { members = 2, seed = 5 }, fit:model { members = 4, seed = 5 }
      assert.equal(survivors(small.members[2]), survivors(large.members[2]))
      assert.are_not.equal(survivors(small.members[2]), survivors(fit:model({ members = 2 }).members[2]))
    end)

    it("of the " .. name .. " takes changes, is refitted, and runs", function()
      local base = fit:model({ members = 3, tac = { [2010] = 900 } }):with { max_f = 2 }
      local trial = shoal.trials(base, { { name = "high M", refit = { data = { natural_mortality = 0.3 } } } })[1]
      assert.equal(3, #trial.members)
      local member = trial.members[3]
      assert.same({ 900, 2 }, { member.tac[2010], member.max_f })
      assert.equal(0.3, trial:assessment().data.natural_mortality[4])
      assert.is_true(survivors(member) > survivors(base.members[3]))
      close(900, designs.run(trial, designs.constant(0), { last_year = 2012, replicates = 3 })("catch")[2010], 1e-9)
    end)
  end

  it("is centred on a VPA's corrected survivors", function()
    local noisy = cohorts.simulate { noise = 0.7 }
    local fit = shoal.assessment.vpa { data = noisy, oldest_f_ages = "5-7", bias_correct = true, bootstraps = 100 }
    local total = 0
    for _, member in ipairs(fit:model({ members = 100 }).members) do -- the same resamples
      total = total + survivors(member)
    end
    close(fit.estimate.numbers[2010][5], total / 100, 1e-4)
  end)

  it("has the standard errors of a production fit", function()
    local catch, index, biomass = {}, {}, 1000
    for year = 1980, 2009 do
      catch[year], index[year] = year < 1995 and 110 or 40, biomass * math.exp(0.15 * math.sin(year * year))
      biomass = biomass * (1.3 - 0.3 * biomass / 1000) - catch[year]
    end
    local fit = shoal.assessment.production { catch = catch, indices = { { name = "survey", index = index } } }
    local model = fit:model { members = count }
    for _, name in ipairs { "growth_rate", "capacity" } do
      matches(model, function(member)
        return member[name]
      end, fit.estimate[name], fit.se[name])
    end
    matches(model, past("biomass", 2000), fit.estimate.biomass[2000], fit.se.biomass[2000])
    matches(model, function(member)
      return member:reference_points().msy.catch
    end, fit.estimate.msy, fit.se.msy)
  end)

  it("is refused where there is no uncertainty to draw from", function()
    local given = shoal.assessment.from_tables { data = data, numbers = truth.numbers, fishing_mortality = truth.f }
    local fixed = fits.vpa:with { survivors = tables.merge(truth.numbers[2010]) }
    for fit, message in next, { [given] = "not fitted to data", [fixed] = "estimates no survivors" } do
      assert.error_matches(function()
        fit:model { members = 10 }
      end, message)
    end
    assert.error_matches(function()
      fits.vpa:model { seed = 2 }
    end, "needs `members`")
  end)
end)
