-- Estimates over replicates and their Monte Carlo errors.
local outcomes = require "support.outcomes"
local stat = require("shoal").statistic
local statistics = require "shoal.internal.evaluation.statistics"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local final = stat.value { name = "final", of = "biomass", year = 2025 }

local function part(replicates, weight)
  return { outcome = outcomes.new { biomass = { replicates } }, weight = weight }
end

local function compute(statistic, parts, settings)
  return statistics.compute(statistic, parts, tables.merge({ interval = 0.8 }, settings))
end

local function draws(count, draw)
  return tables.map(tables.sequence(1, count), draw)
end

local function uniform()
  return math.random()
end

describe("quantiles", function()
  it("are R's", function()
    -- quantile(((1:1000 * 7919) %% 1009)^2 / 7, c(0.5, 0.1, 0.9, 0.025))
    local expected = { 36504.3571428571, 1483.38571428571, 117547.214285714, 96.3892857142857 }
    local parts = { part(draws(1000, function(i)
      return (i * 7919 % 1009) ^ 2 / 7
    end)) }
    local row = compute(final, parts)
    local found = { row.estimate, row.lower, row.upper, compute(final:with { estimate = 0.025 }, parts).estimate }
    for index, value in ipairs(expected) do
      support.close(value, found[index], 1e-13)
    end
  end)

  it("can be the 5th, the mean of the 50th and 51st, and the 96th of 100", function()
    local row = compute(final, { part(tables.sequence(1, 100)) }, { interval = 0.9, quantiles = "order" })
    assert.same({ 5, 50.5, 96 }, { row.lower, row.estimate, row.upper })
  end)

  it("count a trial of twice the weight twice, under the order rule", function()
    local a, b, settings = draws(100, uniform), draws(100, uniform), { interval = 0.9, quantiles = "order" }
    local weighted = compute(final, { part(a, 1), part(b, 2) }, settings)
    local repeated = compute(final, { part(a), part(b), part(b) }, settings)
    assert.same(
      { repeated.lower, repeated.estimate, repeated.upper },
      { weighted.lower, weighted.estimate, weighted.upper }
    )
  end)

  it("follow the mixture of weighted trials", function()
    local low = draws(1000, function(i)
      return (i - 0.5) / 1000
    end)
    local high = tables.map(low, function(value)
      return value + 1
    end)
    local row = compute(final, { part(low, 1), part(high, 3) })
    support.close(0.4, row.lower, 0.003)
    support.close(4 / 3, row.estimate, 0.001)
    assert.same(compute(final, { part(low) }), compute(final, { part(low, 2), part(high, 0) }))
  end)

  it("are exact for a constant", function()
    for _, estimate in ipairs { "median", "mean" } do
      local row = compute(final:with { estimate = estimate }, { part { 0.1, 0.1, 0.1 } })
      assert.same({ estimate = 0.1, lower = 0.1, upper = 0.1, se = 0 }, row)
    end
  end)
end)

describe("the Monte Carlo error", function()
  before_each(function()
    math.randomseed(1)
  end)

  it("is binomial for a probability, and sd / sqrt(n) for a mean", function()
    local parts = { part(tables.sequence(1, 100)) }
    support.close(math.sqrt(0.2 * 0.8 / 100), compute(final:with { below = 20.5 }, parts).se, 1e-12)
    support.close(math.sqrt(101 / 12), compute(final:with { estimate = "mean" }, parts).se, 1e-12)
  end)

  it("is sqrt(p (1 - p) / n) / density for a quantile", function()
    local parts = { part(draws(10000, function(i)
      return -math.log(1 - (i - 0.5) / 10000)
    end)) }
    support.close(0.005 / 0.5, compute(final, parts).se, 0.002)
    support.close(0.003 / 0.1, compute(final:with { estimate = 0.9 }, parts).se, 0.002)
  end)

  it("does not shrink when a trial is pooled with its own copy", function()
    local values = draws(2000, uniform)
    for _, statistic in ipairs { final, final:with { below = 0.3 } } do
      support.close(
        compute(statistic, { part(values) }).se,
        compute(statistic, { part(values, 1), part(values, 3) }).se,
        0.02
      )
    end
  end)

  -- The spread of 400 estimates is itself uncertain by 3.5%, so 12% is over three standard errors.
  it("matches the spread of repeated runs of correlated, weighted trials", function()
    for _, statistic in ipairs { final, final:with { below = 0.4 } } do
      local sum, squares, claimed = 0, 0, 0
      for _ = 1, 400 do
        local shared = draws(200, uniform)
        local other = tables.map(shared, function(value)
          return 0.6 * value + 0.6 * math.random()
        end)
        local row = compute(statistic, { part(shared, 1), part(other, 2) })
        sum, squares, claimed = sum + row.estimate, squares + row.estimate ^ 2, claimed + row.se
      end
      support.close(math.sqrt(squares / 400 - (sum / 400) ^ 2), claimed / 400, 0.12)
    end
  end)

  it("of a count is that of a coin when one year's risk sits on the level", function()
    local count = stat.years_at_risk { name = "n", of = "biomass", years = 2025, below = 30.5, risk = 0.3 }
    local parts = { part(tables.sequence(1, 100)) }
    local row = compute(count, parts)
    assert.equal(0, row.estimate)
    support.close(0.5, row.se, 1e-6)
    -- One standard error above the level: pnorm(1) = 0.8413447.
    support.close(
      math.sqrt(0.8413447 * 0.1586553),
      compute(count:with { risk = 0.3 - math.sqrt(0.0021) }, parts).se,
      1e-5
    )
  end)

  it("is left out for a single replicate", function()
    assert.same({ estimate = 3, lower = 3, upper = 3 }, compute(final, { part { 3 } }, { replicates = 1 }))
  end)
end)
