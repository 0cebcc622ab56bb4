-- Each random option against the moments or the distribution that it has in closed form.
local designs = require "support.designs"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local exp, log, mean = math.exp, math.log, designs.mean
local count = 4000
local flat = shoal.recruitment.hockey_stick { plateau = 1, breakpoint = 1e-9, sigma = 0 }
local stock = stocks.tiny:with { recruitment = flat, numbers = 1, natural_mortality = 0, plus_group = false }

-- Returns a function that gives a series in one year for every replicate.
local function simulate(variation, catch, replicates)
  local settings = { replicates = replicates or count }
  local series, results = designs.run(stock:with(variation), designs.constant(catch or 0), settings)
  return function(key, year, transform)
    return tables.map(designs.across(series, results, key, year), function(value)
      return transform and transform(value) or value
    end)
  end
end

-- Asserts that the terms' mean is within four standard errors of `expected`.
local function has_mean(expected, terms)
  local se = math.sqrt(designs.covariance(terms, terms) / #terms)
  assert.near(expected, mean(terms), 4 * se + 1e-12)
end

local function products(first, second)
  return tables.map(first, function(value, index)
    return value * second[index]
  end)
end

local function has_share(expected, list, test)
  has_mean(
    expected,
    tables.map(list, function(value)
      return test(value) and 1 or 0
    end)
  )
end

local function equals(wanted)
  return function(value)
    return math.abs(value - wanted) < 1e-9
  end
end

local function recruits(options, year)
  return simulate { recruitment = flat:with(options) }("recruitment", year or 2034)
end

-- Surveys that each count one age without error.
local function counters(more)
  return tables.map({ 1, 2, 3 }, function(age)
    local selectivity = { 0, 0, 0 }
    selectivity[age] = 1
    return tables.merge(
      { name = "n" .. age, of = "numbers", month = 0, q = 1, sigma = 0, selectivity = selectivity },
      more
    )
  end)
end

local function fished_by(fleets, more)
  local fields = { fleets = fleets, plus_group = false }
  for name in
    ("start_year ages numbers natural_mortality maturity weight_start weight_mid recruitment tac"):gmatch("%S+")
  do
    fields[name] = stock[name]
  end
  return shoal.model.age_structured(tables.merge(fields, more))
end

local totals = tables.map({ "landings", "discards" }, function(of)
  return shoal.statistic.value { name = of, of = of, year = 2025 }
end)

describe("recruitment", function()
  local residuals = { -1, 0.2, 0.3, 0.9 }

  it("has the curve as its median without bias correction", function()
    has_mean(exp(0.18), recruits { sigma = 0.6, bias_correct = false })
  end)

  it("keeps the curve as its mean, however it varies", function()
    has_mean(1, recruits { sigma = 1, clip = 1 })
    has_mean(1, recruits { sigma = 0.3, strong = { probability = 0.1, scale = 6 } })
    has_mean(1, recruits { residuals = residuals, rho = 0.6, bandwidth = 0.4 })
    has_mean(1, recruits { residuals = residuals, rho = -0.5, interpolate = true })
  end)

  it("is clipped after its autocorrelation", function()
    local drawn = recruits { sigma = 0.5, rho = 0.8, stationary = true, clip = 1, bias_correct = false }
    has_share(0.158655, drawn, equals(exp(0.5)))
    has_share(0.158655, drawn, equals(exp(-0.5)))
  end)

  it("has strong year classes with their probability", function()
    has_share(0.1, recruits { strong = { probability = 0.1, scale = 6 }, bias_correct = false }, equals(6))
  end)

  it("draws each residual equally often, after rho times the last", function()
    local drawn = recruits({ residuals = residuals, rho = 0.6, last = 1, bias_correct = false }, 2026)
    for _, residual in ipairs(residuals) do
      has_share(0.25, drawn, equals(exp(0.6 + 0.8 * residual)))
    end
  end)

  it("adds the bandwidth's variance, and has R's bw.nrd0", function()
    local drawn = tables.map(recruits { residuals = { -0.5, 0.5 }, bandwidth = 0.4, bias_correct = false }, function(r)
      return log(r)
    end)
    has_mean(0.25 + 0.16, products(drawn, drawn))
    local sigma = flat:with({ residuals = { 1, 2, 3, 4, 5 }, bandwidth = "silverman" }).sigma
    support.close(0.9735846, math.sqrt(sigma ^ 2 - 2), 1e-7)
  end)

  it("draws past recruits, or the lines between them", function()
    local past = shoal.recruitment.resampled { recruits = { [2001] = 70, [2002] = 10, [2003] = 20 } }
    has_share(1 / 3, simulate { recruitment = past }("recruitment", 2030), equals(70))
    local drawn = simulate { recruitment = past:with { interpolate = true } }("recruitment", 2030)
    for limit, share in pairs { [10] = 0, [15] = 0.25, [20] = 0.5, [60] = 0.9, [70] = 1 } do
      has_share(share, drawn, function(value)
        return value < limit
      end)
    end
    support.close(
      30,
      stocks.tiny:with({ recruitment = past:with { interpolate = true } }):reference_points().unfished.recruitment,
      1e-12
    )
  end)

  it("resamples a fit's residuals about its median", function()
    local fitted = shoal.recruitment.fit {
      form = "hockey_stick",
      spawners = { [2001] = 1e-9, [2002] = 1e-9, [2003] = 1e-9 },
      recruits = { [2002] = 1, [2003] = 2, [2004] = 9 },
      lag = 1,
      rho = 0,
      resample = true,
    }
    support.close(4, fitted.plateau, 1e-12)
    has_share(1 / 3, simulate { recruitment = fitted }("recruitment", 2030), equals(9))
  end)

  it("refuses options that do not go together", function()
    for message, options in pairs {
      ["is for resampled residuals"] = { bandwidth = 0.1 },
      ["at least two values"] = { residuals = { 1 } },
      ["is for normal residuals"] = { residuals = residuals, clip = 2 },
    } do
      support.fails(function()
        flat:with(options)
      end, message)
    end
    support.fails(function()
      shoal.recruitment.hockey_stick { plateau = 1, breakpoint = 1 }
    end, "sigma", "is required")
  end)
end)

describe("a random change", function()
  local function index(change)
    return simulate { surveys = counters(), changes = { surveys = { n1 = change } } }
  end

  it("is autocorrelated from the start, also across years that it skips", function()
    local drawn = index { noise = 0.5, rho = 0.7, years = { 2025, 2026, 2029 } }
    local first = drawn("survey:n1", 2025, log)
    for year, lag in pairs { [2025] = 0, [2026] = 1, [2029] = 4 } do
      has_mean(0.25 * 0.7 ^ lag, products(first, drawn("survey:n1", year, log)))
    end
  end)

  it("is drawn once for a replicate, and corrected for bias", function()
    local drawn = index { noise = 0.5, every = "replicate", bias_correct = true }
    assert.same(drawn("survey:n1", 2025), drawn("survey:n1", 2034))
    has_mean(1, drawn("survey:n1", 2030))
  end)

  it("is clipped at a bound, or drawn again", function()
    has_share(0.5, index { noise = 0.5, max = 1 }("survey:n1", 2027), equals(1))
    has_mean(-0.5 * math.sqrt(2 / math.pi), index { noise = 0.5, max = 1, redraw = true }("survey:n1", 2027, log))
  end)

  it("rescales to a peak", function()
    local drawn = simulate({ changes = { weight_mid = { peak = 2 } } }, 0, 2)
    assert.same({ 3.5, 3.5 }, drawn("biomass", 2025))
  end)

  it("shares a resampled year within a group, and not between groups", function()
    local function resampled(group)
      return { resample = "2001-2002", from = { [2001] = 1, [2002] = 2 }, group = group }
    end
    local drawn = simulate {
      surveys = counters(),
      changes = { weight_mid = resampled("a"), surveys = { n1 = resampled("a"), n2 = resampled("b") } },
    }
    local year = drawn("survey:n1", 2028)
    assert.same(
      year,
      drawn("biomass", 2028, function(biomass)
        return biomass / 3
      end)
    )
    has_mean(1.5 * 1.5, products(year, drawn("survey:n2", 2028)))
  end)

  it("shares a group's year with a fleet", function()
    local function resampled(first, second)
      return { resample = "2001-2002", from = { [2001] = first, [2002] = second }, group = "a" }
    end
    local model = fished_by({ { name = "trawl", share = 1, selectivity = 1 } }, {
      numbers = 500,
      changes = { weight_mid = resampled(1, 2), fleets = { trawl = { retention = resampled(0.25, 0.5) } } },
    })
    local series = designs.run(model, designs.constant(100), { statistics = totals, replicates = 20 })
    for replicate = 1, 20 do
      support.close(series("biomass", replicate)[2025] / 60, series("landings", replicate)[2025], 1e-9)
    end
  end)

  it("refuses options that do not go together", function()
    local from = { [2001] = 1, [2002] = 1, [2003] = 1 }
    for message, changes in pairs {
      ["is for noise, not for scale"] = { catch = { scale = 2, rho = 0.5 } },
      ["only one draw"] = { catch = { noise = 1, rho = 0.5, every = "replicate" } },
      ["needs a min or a max"] = { catch = { noise = 1, redraw = true } },
      ["is for independent noise"] = { catch = { noise = 1, redraw = true, max = 1, rho = 0.5 } },
      ["at least 2 and at most 1"] = { maturity = { noise = 1, min = 2 } },
      ["has no ages"] = { catch = { peak = 1 } },
      ["includes 2004"] = { catch = { resample = "2001-2004", from = from } },
      ["others in the group 'a'"] = {
        catch = { resample = "2001-2002", from = from, group = "a" },
        maturity = { resample = "2002-2003", from = from, group = "a" },
      },
    } do
      support.fails(function()
        stock:with { changes = changes }
      end, message)
    end
  end)
end)

describe("process error", function()
  it("has its sd and correlation by age, and spares the recruits and the start", function()
    local drawn = simulate { surveys = counters(), process_error = { sd = { 0.2, 0.4 }, age_correlation = 0.5 } }
    local second, third = drawn("survey:n2", 2026, log), drawn("survey:n3", 2026, log)
    has_mean(0.04, products(second, second))
    has_mean(0.16, products(third, third))
    has_mean(0.04, products(second, third))
    has_share(1, drawn("survey:n1", 2026), equals(1))
    has_share(1, drawn("survey:n2", 2025), equals(1))
    local older = drawn("survey:n3", 2030, log)
    has_mean(0.04 + 0.16, products(older, older))
  end)

  it("after the catch leaves that year's F alone, and moves the spawners as it would before", function()
    local function with(timing)
      return simulate({ process_error = { sd = 0.3, timing = timing, years = "2025+" }, numbers = 500 }, 100, 40)
    end
    local before, after, none = with("before_catch"), with("after_catch"), simulate({ numbers = 500 }, 100, 40)
    assert.same(none("fishing_mortality", 2025), after("fishing_mortality", 2025))
    assert.are_not.same(none("fishing_mortality", 2025), before("fishing_mortality", 2025))
    assert.same(before("spawning_biomass", 2025), after("spawning_biomass", 2025))
  end)

  it("after the catch leaves the landings and discards adding up to it", function()
    local stock_fields = { numbers = 500, process_error = { sd = 0.3, timing = "after_catch" } }
    local fleets = { { name = "trawl", share = 1, selectivity = 1, retention = 0.5 } }
    for _, model in ipairs { stock:with(stock_fields), fished_by(fleets, stock_fields) } do
      local series = designs.run(model, designs.constant(100), { statistics = totals })
      support.close(100, series("landings")[2025] + series("discards")[2025], 1e-9)
    end
  end)

  it("is refused for the recruits", function()
    support.fails(function()
      stock:with { process_error = { sd = 0.1, ages = "1+" } }
    end, "recruits have their own error")
  end)
end)

describe("a survey's error by age", function()
  it("gives the sum the variance of correlated lognormals", function()
    local age_error = { sd = { 0.2, 0.3, 0.4 }, age_correlation = 0.6, bias_correct = true }
    local survey = { name = "all", of = "numbers", month = 0, q = 1, sigma = 0, selectivity = 1, age_error = age_error }
    local deviations = simulate { surveys = { survey } }("survey:all", 2028, function(index)
      return index - 3
    end)
    local variance = 0
    for row, first in ipairs(age_error.sd) do
      for column, second in ipairs(age_error.sd) do
        variance = variance + exp(first * second * 0.6 ^ math.abs(row - column)) - 1
      end
    end
    has_mean(0, deviations)
    has_mean(variance, products(deviations, deviations))
  end)
end)

describe("all of these together", function()
  local function member(size)
    return stocks.tiny:with {
      recruitment = shoal.recruitment.resampled {
        recruits = { 900, 1500 * size, 700 },
        rho = size / 2,
        bandwidth = size / 4,
        strong = { probability = size / 3, scale = 1 + size },
      },
      process_error = { sd = size / 5, rho = size - 1, age_correlation = size / 2, bias_correct = size > 1 },
      surveys = counters { age_error = { sd = size / 3 } },
      changes = {
        natural_mortality = { noise = size / 4, max = 0.4 * size, redraw = true, every = "replicate" },
        weight_mid = { resample = "2001-2002", from = { [2001] = { 1, 2, size }, [2002] = 2 }, group = "a" },
      },
    }
  end

  local function index(model, replicate)
    return designs.run(model, designs.constant(100), { replicates = 40 })("survey:n3", replicate)
  end

  it("are saved with a model", function()
    local path = support.folder() .. "/model.json"
    member(1.5):save(path)
    assert.same(index(member(1.5), 2), index(shoal.model.load(path), 2))
  end)

  it("can differ between members", function()
    local both = shoal.model.ensemble { members = { member(1), member(1.5) } }
    assert.same(index(member(1), 35), index(both, 35))
    assert.same(index(member(1.5), 36), index(both, 36))
  end)
end)
