-- Which years and which fish make the recruits, and how errors start.
local designs = require "support.designs"
local edges = require "support.edges"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.tables"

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
