-- No statistic or figure makes a collapse look better than it is.
local designs = require "support.designs"
local edges = require "support.edges"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local stat, figure = shoal.statistic, shoal.figure
local built_in = { edges.production, edges.baranov, edges.pope }

local fishing = { name = "x", of = "fishing_mortality", relative_to = "msy", above = 1, years = "2035+" }
local overfishing = stat.mean_risk(tables.merge(fishing, { at_most = 0.3 }))

local function constant(catch)
  return designs.constant(catch):with { name = "catch " .. catch }
end

local function evaluate(model, procedures, statistics, seed)
  local design = { trials = { model }, procedures = procedures, statistics = statistics, seed = seed }
  return edges.warnings(function()
    return shoal.evaluate(tables.merge(design, { last_year = 2054, replicates = 64 }))
  end)
end

describe("a larger constant catch", function()
  local low = { of = "biomass", relative_to = "msy", below = 0.5, years = "2026+" }
  local rising = {
    stat.mean { name = "F", of = "fishing_mortality", years = "2035+", estimate = "mean" },
    stat.kobe { name = "red", quadrant = "red", years = "2035+" },
    stat.years_at_risk(tables.merge(fishing, { name = "years", risk = 0.3 })),
  }
  for _, kind in ipairs { "mean_risk", "ever", "highest_risk", "share_of_years" } do
    table.insert(rising, stat[kind](tables.merge(fishing, { name = "F " .. kind })))
    table.insert(rising, stat[kind](tables.merge(low, { name = "stock " .. kind })))
  end
  local procedures = tables.map({ 0, 30, 60, 80, 100, 130, 300, 1000, 1e9 }, function(catch)
    return constant(catch)
  end)

  for _, model in ipairs(built_in) do
    it("never lowers overfishing or risk: " .. model.name, function()
      for seed = 1, 3 do
        local warnings, results = evaluate(model, procedures, rising, seed)
        assert.equal("", warnings)
        for _, statistic in ipairs(rising) do
          local estimates = tables.map(procedures, function(procedure)
            return results:statistic(model.name, procedure.name, statistic.name).estimate
          end)
          for index = 2, #estimates do
            assert(estimates[index] >= estimates[index - 1] - 1e-12, statistic.name .. ", " .. procedures[index].name)
          end
          assert(estimates[#estimates] > estimates[1], statistic.name)
        end
      end
    end)
  end
end)

describe("an empty stock", function()
  it("has the highest F while a catch is asked of it, and none once it is closed", function()
    for index, model in ipairs(built_in) do
      for _, share in ipairs { 0, 1e-320, 1e-300, 1e-160, 1e-12 } do
        local start = { [index == 1 and "biomass" or "numbers"] = { scale = share } }
        local empty = model:with { changes = start }
        local series = designs.run(empty, constant(50))
        assert.equal(({ 1, 5, 0.95 })[index], series("fishing_mortality")[2025])
        assert(series("catch")[2025] < 1e-6 and series("biomass")[2026] >= 0)
        assert.equal(0, designs.run(empty, constant(0))("fishing_mortality")[2025])
      end
    end
  end)

  local ruin = shoal.procedure {
    name = "ruin, then close",
    rule = function(now)
      return now.year < 2035 and 1e6 or 0
    end,
  }
  local steady = stat.aav { name = "steady", of = "catch", years = "2036+", at_most = 0.15 }

  it("cannot meet a criterion on F or on changes without a warning", function()
    local barren = edges.baranov:with { changes = { recruitment = { scale = 0 } } }
    for _, model in ipairs { edges.production, barren, edges.lua } do
      local warnings = evaluate(model, { ruin, constant(0), constant(20) }, { overfishing, steady })
      support.contains(warnings, "'x' meets its criterion for procedure 'ruin", "'steady' meets its criterion")
      assert.is_nil(warnings:find("'catch "))
    end
    support.contains(evaluate(edges.lua, { constant(300) }, { overfishing }), "the stock is gone in 64 replicate")
  end)

  it("does not end a search in silence when the fishery then closes", function()
    local tunable = shoal.procedure {
      name = "ruin, then close",
      parameters = { early = 150 },
      rule = function(now, p)
        return now.year < 2035 and p.early or 0
      end,
    }
    local design = { trials = { edges.production }, procedures = { tunable }, last_year = 2044, replicates = 32 }
    design.statistics = { overfishing, stat.value { name = "first", of = "catch", year = 2025 } }
    local searches = {
      [shoal.optimise] = { parameters = { early = { 0, 400 } }, maximise = "first" },
      [shoal.tune] = {
        parameter = "early",
        between = { 300, 400 },
        statistic = overfishing:with { at_most = false },
        target = 0.3,
        if_not_crossed = "nearest",
      },
    }
    for search, goal in pairs(searches) do
      local warnings = edges.warnings(function()
        search(design, goal)
      end)
      assert.equal(1, select(2, warnings:gsub("only because the stock is gone", "")))
    end
  end)

  it("does not pass a test in a custom statistic in silence", function()
    local function fallen(if_undefined)
      return stat.custom {
        name = "fallen",
        series = { stock = { of = "biomass", relative_to = 2040, if_undefined = if_undefined } },
        years = "2054",
        measure = function(series)
          return series.stock[2054] < 0.5
        end,
      }
    end
    support.contains(evaluate(edges.lua, { constant(300) }, { fallen() }), "series 'stock' is 0/0 in 64 of 64")
    assert.equal("", (evaluate(edges.lua, { constant(300) }, { fallen(0) })))
  end)

  it("is not where tuning or optimising ends", function()
    local design = { trials = { edges.production }, procedures = { constant(50) }, last_year = 2054, replicates = 64 }
    design.statistics = { overfishing, stat.value { name = "first", of = "catch", year = 2025 } }
    local _, tuned = shoal.tune(design, { parameter = "catch", between = { 0, 400 }, statistic = "x", target = 0.3 })
    local _, best = edges.warnings(function()
      return select(2, shoal.optimise(design, { parameters = { catch = { 0, 400 } }, maximise = "first" }))
    end)
    assert(tuned.value > 50 and tuned.value < 100) -- the MSY
    support.close(tuned.value, best.parameters.catch, 0.02)
  end)
end)

describe("a production model whose F cannot reach Fmsy", function()
  it("says so", function()
    support.contains(evaluate(edges.production:with { growth_rate = 2.2 }, { constant(9) }, { overfishing }), "pass 1")
  end)
end)

describe("a ratio to a closed year", function()
  local reopened = edges.production:with { tac = { [2025] = 0 } }
  local growth = stat.value { name = "growth", of = "catch", year = 2030, relative_to = 2025 }

  it("is reported, and drawn past the axis", function()
    local warnings, results = evaluate(reopened, { constant(50) }, { growth })
    support.contains(warnings, "'growth' is infinite")
    local drawn = figure.statistics { results = results }
    support.contains(drawn.svg, "Infinite", 'stroke-width="1.2"')
    assert.is_nil(drawn.svg:find("inf[ L]") or drawn.svg:find("nan"))
  end)

  it("is neither the best objective nor within a criterion", function()
    local design = { trials = { reopened }, procedures = { constant(50) }, last_year = 2030, replicates = 8 }
    local goal = { parameters = { catch = { 10, 50 } }, generations = 2 }
    support.fails(function()
      shoal.optimise(design, tables.merge(goal, { maximise = growth }))
    end, "divides by zero")
    design.statistics = { growth:with { estimate = "mean", at_most = 2 } }
    support.fails(function()
      local catch = stat.value { name = "catch", of = "catch", year = 2030 }
      shoal.optimise(design, tables.merge(goal, { maximise = catch, margin = 1 }))
    end, "no candidate meets")
  end)
end)

describe("a figure of a partly collapsed stock", function()
  local statistics = {
    stat.value { name = "final", of = "biomass", year = 2054, relative_to = 2045 },
    stat.mean { name = "catch", of = "catch", years = "2025+" },
  }
  local _, results = evaluate(edges.production, { constant(100), constant(0) }, statistics)
  local function words(drawn)
    return (drawn.svg:gsub("<[^>]*>", " "):gsub("%s+", " "))
  end

  it("does not draw the survivors alone", function()
    local fields = { results = results, of = "biomass", relative_to = 2045, procedures = { "catch 100" } }
    local blank, filled = figure.trajectories(fields), figure.trajectories(tables.merge(fields, { if_undefined = 0 }))
    support.contains(words(blank), "are blank: catch 100 in production.")
    assert.is_nil(words(filled):find("blank"))
    assert(select(2, filled.svg:gsub("L%d", "")) > select(2, blank.svg:gsub("L%d", "")) + 20)
  end)

  it("names each point that it cannot draw", function()
    local trade_off = figure.trade_off { results = results, x = "catch", y = "final" }
    for _, drawn in ipairs { trade_off, figure.statistics { results = results } } do
      support.contains(words(drawn), "Not drawn, since &#39;final&#39;", ": catch 100 in production.")
    end
  end)
end)
