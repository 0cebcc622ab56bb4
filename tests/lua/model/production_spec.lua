local acceptance = require "support.acceptance"
local designs = require "support.designs"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local run, constant = designs.run, designs.constant

describe("the production model", function()
  it("gives the acceptance script's answers", function()
    acceptance.check("production", "base/target/final") -- its lower 10% point sits on the edge of collapse
  end)

  it("steps as worked by hand", function()
    local series = run(designs.quiet_stock, constant(10000))
    support.close(106000, series("biomass")[2026], 1e-14) -- 100000 + 0.2 * 100000 * 0.8 - 10000
    support.close(112705.6, series("biomass")[2027], 1e-14)
    support.close(0.1, series("fishing_mortality")[2025], 1e-14)
  end)

  it("rests at its reference points, for any shape", function()
    for _, shape in ipairs { 0.2, 1, 3 } do
      local model = designs.quiet_stock:with { shape = shape }
      local msy = model:reference_points().msy
      local function yield_at(biomass)
        return run(model:with { biomass = biomass }, constant(0))("biomass")[2026] - biomass
      end
      support.close(msy.catch, yield_at(msy.biomass), 1e-12)
      assert(yield_at(msy.biomass * 0.99) < msy.catch and yield_at(msy.biomass * 1.01) < msy.catch)
      assert.equal(0, yield_at(500000))
    end
    assert.same({ biomass = 250000, catch = 25000, fishing_mortality = 0.1 }, designs.stock:reference_points().msy)
  end)

  it("takes exactly nothing from a closed fishery", function()
    local series = run(designs.stock, constant(0))
    for year = 2025, 2034 do
      assert.equal(0, series("catch")[year])
    end
  end)

  it("cuts a catch to the biomass, counts it, and never revives", function()
    local series, results = run(designs.stock, constant(1e6), { replicates = 40 })
    assert.equal(100000, series("catch")[2025])
    assert.equal(1e6, series("tac")[2025])
    assert.equal(400, results:events("base", "constant catch").shortfall)
    for replicate = 1, 40 do
      local biomass = series("biomass", replicate)
      for year = 2026, 2033 do
        assert(biomass[year] > 0 or biomass[year + 1] == 0)
      end
      assert.equal(0, biomass[2034])
    end
  end)

  it("has process error of the stated size and autocorrelation", function()
    local model =
      designs.stock:with { biomass = 500000, growth_rate = 1e-12, process_error = { sd = 100, rho = 0.6, last = 50 } }
    local series, results = run(model, constant(0), { replicates = 4000, last_year = 2027 })
    local function errors(year)
      local before = designs.across(series, results, "biomass", year)
      return tables.map(designs.across(series, results, "biomass", year + 1), function(after, index)
        return after - before[index]
      end)
    end
    local first, second = errors(2025), errors(2026)
    assert.near(0.6 * 50, designs.mean(first), 4 * 80 / 4000 ^ 0.5)
    support.close(80 ^ 2, designs.covariance(first, first), 4 * (2 / 4000) ^ 0.5)
    assert.near(0.6, designs.covariance(first, second) / designs.covariance(first, first), 4 / 4000 ^ 0.5)
  end)

  it("has lognormal surveys, corrected for bias only on request", function()
    local surveys =
      { { name = "plain", q = 2, sigma = 0.5 }, { name = "corrected", q = 2, sigma = 0.5, bias_correct = true } }
    local series, results =
      run(designs.stock:with { surveys = surveys }, constant(0), { replicates = 4000, last_year = 2025 })
    local logs = {}
    for name, shift in pairs { plain = 0, corrected = -0.125 } do
      logs[name] = tables.map(designs.across(series, results, "survey:" .. name, 2025), function(index)
        return math.log(index / 200000)
      end)
      assert.near(shift, designs.mean(logs[name]), 4 * 0.5 / 4000 ^ 0.5)
      support.close(0.25, designs.covariance(logs[name], logs[name]), 4 * (2 / 4000) ^ 0.5)
    end
    assert.near(0, designs.covariance(logs.plain, logs.corrected) / 0.25, 4 / 4000 ^ 0.5)
  end)

  it("uses a real survey value in place of a simulated one", function()
    local model = designs.stock:with { surveys = { { name = "a", q = 1, sigma = 0.2, past = { [2026] = 7 } } } }
    assert.equal(7, run(model, constant(0))("survey:a", 3)[2026])
  end)
end)
