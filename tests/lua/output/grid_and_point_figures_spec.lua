local shoal = require "shoal"
local support = require "support"
local figure, stat = shoal.figure, shoal.statistic

local function count(text, pattern)
  return select(2, text:gsub(pattern, ""))
end

describe("a heat map", function()
  local stock =
    shoal.model.production { start_year = 2025, biomass = 1e3, growth_rate = 0.3, capacity = 2e3, tac = { [2024] = 1 } }
  local sum = shoal.procedure {
    name = "sum",
    parameters = { a = 0, b = 0, c = 0 },
    rule = function(_, p)
      return p.a + p.b + p.c
    end,
  }
  local function run(parameters)
    return shoal.evaluate {
      trials = { stock },
      procedures = shoal.grid { procedure = sum, parameters = parameters },
      statistics = {
        stat.value { name = "catch", of = "catch", year = 2026 },
        stat.value { name = "cap", of = "tac", year = 2026, at_most = 125 },
      },
      last_year = 2026,
      replicates = 2,
    }
  end
  local results = run { a = { 120, 100, 110 }, b = { 1, 7 } }

  it("strikes the cells that fail, and frames the best of the rest", function()
    local svg = figure.heat_map({ results = results, statistic = "catch" }).svg
    assert.equal(2, count(svg, 'stroke="#B2182B"')) -- 127, and the legend
    support.contains(svg, 'bold">121<', "catch by a and b")
    support.contains(figure.heat_map({ results = results, statistic = "cap", x = "b" }).svg, 'bold">101<', "by b and a")
  end)

  it("says why procedures are no grid", function()
    support.fails(function()
      figure.heat_map { results = run { a = { 1, 2 }, b = { 1, 2 }, c = { 1, 2 } }, statistic = "catch" }
    end, "a, b, c")
    support.fails(function()
      figure.heat_map { results = results, statistic = "catch", y = "d" }
    end, "no procedure with the parameter", "'d'")
  end)
end)

describe("agreed points", function()
  local stock = shoal.model.age_structured {
    name = "base",
    start_year = 2025,
    ages = "1-3",
    numbers = { 1000, 600, 500 },
    natural_mortality = 0.3,
    weight_start = { 1, 2, 3 },
    weight_mid = { 1, 2, 3 },
    maturity = { 0, 1, 1 },
    selectivity = { 0.2, 0.6, 1 },
    recruitment = shoal.recruitment.beverton_holt { alpha = 1500, beta = 1000, sigma = 0.4 },
    mean_f_ages = "1-2",
    tac = { [2024] = 700 },
    agreed_points = {
      Blim = { spawning_biomass = 1500 },
      Bpa = { spawning_biomass = 3000 },
      Btrigger = { spawning_biomass = 3000 },
      Fmsy = { mean_f = 0.11 },
    },
  }
  local years = "2025+"
  local results = shoal.evaluate {
    trials = { stock, stock:with { name = "other", agreed_points = { Blim = { spawning_biomass = 2000 } } } },
    procedures = { shoal.procedures.constant_catch:with { name = "fixed", parameters = { catch = 700 } } },
    statistics = {
      stat.kobe { name = "red", quadrant = "red", years = years, stock_point = "Bpa", fishing_point = "Fmsy" },
      stat.mean_risk {
        name = "both",
        of = "spawning_biomass",
        years = years,
        below = 3000,
        also = { of = "mean_f", above = 0.11 },
      },
    },
    last_year = 2040,
    replicates = 50,
  }

  it("are labelled lines, where a panel has one level of them", function()
    local svg = figure.trajectories({ results = results, of = "spawning_biomass", relative_to = "Blim" }).svg
    support.contains(svg, ">Blim<", ">Bpa = Btrigger<")
    assert.equal(0, count(svg, "Fmsy"))
    svg = figure.trajectories({ results = results, of = "spawning_biomass", panels = "procedure" }).svg
    assert.equal(0, count(svg, ">Blim<"))
    support.contains(svg:gsub("</text><text.->", " "), "Blim is not drawn", "fixed in base; fixed in other")
  end)

  it("serve the Kobe statistic and plot", function()
    local red = results:statistic("base", "fixed", "red").estimate
    assert.is_true(red > 0 and red < 1)
    assert.equal(results:statistic("base", "fixed", "both").estimate, red)
    local svg = figure.kobe({ results = results, stock_point = "Bpa", fishing_point = "Fmsy" }).svg
    support.contains(svg, "Mean F / Fmsy", "Spawning biomass / Bpa")
  end)
end)
