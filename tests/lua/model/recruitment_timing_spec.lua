-- Which years and which fish make the recruits, and how errors start.
local designs = require "support.designs"
local edges = require "support.edges"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local closed = designs.constant(0)

local function reloaded(model)
  local path = support.folder() .. "/model.json"
  model:save(path)
  return shoal.model.load(path)
end

describe("recruits without a lag", function()
  local model = edges.baranov:with { recruitment = edges.baranov.recruitment:with { lag = 0 } }
  local immature, mature = { 0, 0.5, 1, 1 }, { 0.5, 1, 1, 1 }

  it("are refused if they could spawn in any projected year", function()
    for _, variation in ipairs {
      { maturity = { [2025] = immature, [2027] = mature } },
      { changes = { maturity = { set = 0.5, years = "2027+" } } },
      { changes = { maturity = { add = 0.1, ages = "1", years = "2027" } } },
      {
        maturity = { [2020] = immature, [2021] = mature, [2022] = immature },
        changes = { maturity = { resample = "2020-2022", years = "2027+" } },
      },
    } do
      support.fails(function()
        designs.run(model:with(variation), closed)
      end, "maturity", "must be 0 at age 1 in 2027")
    end
  end)

  it("run while they add nothing to the spawners", function()
    for _, variation in ipairs {
      { maturity = { [2025] = immature, [2050] = mature } },
      { maturity = { [2025] = immature, [2027] = mature }, weight_start = { 0, 1, 1.5, 2 } },
      { changes = { maturity = { { scale = 2 }, { noise = 0.2 }, { add = 0.1, ages = "2+" } } } },
      { changes = { maturity = { { set = 1 }, { set = 0, ages = "1" } } } },
    } do
      local one_each = shoal.recruitment.hockey_stick { plateau = 1e9, breakpoint = 1e9, sigma = 0, lag = 0 }
      local series = designs.run(model:with(variation):with { recruitment = one_each }, closed)
      support.close(series("spawning_biomass")[2030], series("recruitment")[2030], 1e-12)
    end
  end)
end)

describe("a steepness curve", function()
  local model = edges.baranov:with { natural_mortality = { [2000] = 0.15, [2020] = 0.3 } }
  local pinned = model.recruitment:with { reference_years = "2025" }
  local function recruits(variant)
    return designs.run(variant, closed)("recruitment")[2030]
  end

  it("follows the model's reference years unless it names its own", function()
    local early = model:with { reference_years = "2000-2010" }
    assert.are_not.equal(recruits(model), recruits(early))
    assert.equal(recruits(model), recruits(early:with { recruitment = pinned }))
    assert.equal(recruits(model), recruits(reloaded(early:with { recruitment = pinned })))
    assert.equal(recruits(early), recruits(model:with { recruitment = pinned:with { reference_years = "2000-2010" } }))
  end)

  it("has an Fmsy of its own for each past that shapes it", function()
    local curve = pinned:with { reference_years = "2000" }
    local function fmsy(mortality)
      local variant = model:with { recruitment = curve, natural_mortality = { [2000] = mortality, [2020] = 0.3 } }
      return variant:reference_points().msy.fishing_mortality
    end
    assert(fmsy(0.2) < fmsy(0.3))
  end)

  it("is the only kind that takes years", function()
    support.fails(function()
      shoal.recruitment.ricker { alpha = 2, beta = 0.01, sigma = 0, reference_years = "2000" }
    end, "reference_years", "only with steepness")
  end)
end)

describe("an autocorrelated error", function()
  local replicates, sd, rho = 4000, 0.8, 0.7
  local function model_with(error)
    local survey = tables.merge(error, { name = "s", q = 1, sigma = sd, rho = rho, bias_correct = true })
    local curve = tables.merge(error, { plateau = 1, breakpoint = 1e-9, sigma = sd, rho = rho })
    return reloaded(edges.production:with {
      growth_rate = 1e-12,
      process_error = tables.merge(error, { sd = sd, rho = rho }),
      surveys = { survey },
    }),
      reloaded(edges.baranov:with { recruitment = shoal.recruitment.hockey_stick(curve) })
  end

  -- The first two errors of each kind, without their bias correction.
  local function first_errors(error)
    local production, aged = model_with(error)
    local settings, found = { replicates = replicates, last_year = 2027 }, { {}, {}, {} }
    local series, recruits = designs.run(production, closed, settings), designs.run(aged, closed, settings)
    for replicate = 1, replicates do
      local b, index, r =
        series("biomass", replicate), series("survey:s", replicate), recruits("recruitment", replicate)
      for kind, pair in ipairs {
        { b[2026] - b[2025], b[2027] - b[2026] },
        { math.log(index[2025] / b[2025]) + sd * sd / 2, math.log(index[2026] / b[2026]) + sd * sd / 2 },
        { math.log(r[2026]) + sd * sd / 2, math.log(r[2027]) + sd * sd / 2 },
      } do
        found[kind][replicate] = pair
      end
    end
    return tables.map(found, function(pairs_of_kind)
      return { tables.pluck(pairs_of_kind, 1), tables.pluck(pairs_of_kind, 2) }
    end)
  end

  local function check(error, variances)
    for _, years in ipairs(first_errors(error)) do
      for year, draws in ipairs(years) do
        assert.near(0, designs.mean(draws), 4 * sd / replicates ^ 0.5)
        support.close(variances[year] * sd * sd, designs.covariance(draws, draws), 4 * (2 / replicates) ^ 0.5)
      end
      local slope = designs.covariance(years[1], years[2]) / designs.covariance(years[1], years[1])
      assert.near(rho, slope, 4 / replicates ^ 0.5)
    end
  end

  it("gains its variance over the years from a known start", function()
    check({}, { 1 - rho ^ 2, 1 - rho ^ 4 })
  end)

  it("has it all at once from a stationary one, whatever `last` is", function()
    check({ stationary = true, last = 2 }, { 1, 1 })
  end)
end)
