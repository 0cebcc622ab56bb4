local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close, exp = support.close, math.exp

describe("shoal.dynamics", function()
  local stock = { numbers = { [0] = 1000, 500 }, weight = { 1, 2 }, selectivity = { 0, 1 }, natural_mortality = 0.2 }

  it("solves Baranov's equation and Pope's", function()
    local year = shoal.dynamics.baranov(tables.merge(stock, { catch = 1000 * 0.6 * (1 - exp(-0.5)) }))
    close(0.3, year.fishing_mortality, 1e-10)
    close(500 * exp(-0.5), year.survivors[1], 1e-10)
    year = shoal.dynamics.pope(tables.merge(stock, { catch = 1e9, blend_selectivity = false }))
    close(950 * exp(-0.1), year.catch, 1e-14)
    close(1000 * exp(-0.2), year.survivors[0], 1e-14)
  end)

  it("ages a stock, and gives its surplus", function()
    assert.same({ 9, 1, 5 }, shoal.dynamics.grow_older { survivors = { 1, 2, 3 }, recruits = 9 })
    assert.same({ 9, 1, 2 }, shoal.dynamics.grow_older { survivors = { 1, 2, 3 }, recruits = 9, plus_group = false })
    close(0.1 * 50 * 0.75, shoal.dynamics.surplus { biomass = 50, growth_rate = 0.2, capacity = 100, shape = 2 }, 1e-14)
  end)
end)

describe("shoal.observation", function()
  local index = { [2021] = 900, [2023] = 1100, [2024] = 700 }

  it("gives levels and slopes, or nil without data", function()
    close(-0.0574705012615353, shoal.observation.slope { index = index, years = "2021+" }, 1e-12) -- R's lm
    close(
      (1100 * 700) ^ 0.5 / 900,
      shoal.observation.level { index = index, years = "2022-2024", reference = 2021, mean = "geometric" },
      1e-14
    )
    assert.equal(800, shoal.observation.level { index = index, years = { 2021, 2024 } })
    assert.is_nil(shoal.observation.slope { index = index, years = "2021-2022" })
  end)

  it("with shoal.random, gives a replicate's own survey value", function()
    local series = designs.run(designs.stock, designs.constant(0), { seed = 9, replicates = 6 })
    local draw = shoal.random.normal { stream = "survey north", seed = 9, replicate = 6, year = 2030 }
    local value =
      shoal.observation.index { abundance = series("biomass", 6)[2030], q = 0.001, sigma = 0.3, draw = draw }
    assert.equal(series("survey:north", 6)[2030], value)
    assert.equal(draw, shoal.random.normal({ stream = "survey north", seed = 9, replicates = 6, year = 2030 })[6])
  end)
end)

describe("shoal.stats", function()
  it("summarises a list as R does", function()
    local found = shoal.stats.distribution { values = { 30, 10, 20, 50 }, interval = 0.5 }
    assert.same({ 25, 17.5, 35 }, { found.estimate, found.lower, found.upper })
    found = shoal.stats.probability { values = { 1, 2, 3, 4 }, below = 2 }
    assert.same({ 0.25, (0.25 * 0.75 / 4) ^ 0.5 }, { found.estimate, found.se })
    assert.equal((0.5 + 1 + 0 + 0.25) / 4, shoal.stats.aav { values = { 100, 150, 0, 0, 9 }, from_zero = 0.25 })
  end)
end)

describe("shoal.trace", function()
  local source = support.read("tests/acceptance/production.lua"):match("^(.-)local results")
  local design = "{ trials = { stock }, procedures = { target }, last_year = 2030 }"

  it("shows one replicate of the evaluation, and only what its rule prints", function()
    local run = support.run_script(
      source:gsub("local tac =", 'io.write("!") %0')
        .. ([[
      local series = shoal.trace(%s, { replicate = 38 })
      local silent = target:with { rule = function(now, p)
        return now.tac * now.level / p.target * (now.level < p.threshold and now.level or 1)
      end }
      local results = shoal.evaluate { trials = { stock }, procedures = { silent }, last_year = 2030 }
      assert(series.tac[2030] == results:replicate("base", "target", "tac", 38)[2030] and series.rule[2025] == nil)]]):format(
          design
        )
    )
    assert.equal(0, run.status, run.stderr)
    support.contains(run.stdout, "Replicate 38 of 'target'", "\n!!!!!\n", "highest", "\n2030 ")
  end)

  it("shows the years before a failure", function()
    local run = support.run_script(
      source:gsub("local tac =", "assert(now.year < 2029) %0") .. ("shoal.trace(%s, { replicate = 5 })"):format(design)
    )
    support.contains(run.stderr, "replicate 5, year 2029")
    support.contains(run.stdout, "\n2028 ")
    assert.is_nil(run.stdout:find("\n2029 "))
  end)
end)
