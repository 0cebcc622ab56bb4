local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local follower = designs.follower

-- What one replicate's procedure saw, as observed data.
local function observed(series, replicate)
  return tables.map(values.copy(designs.stock.surveys), function(survey)
    return {
      name = survey.name,
      sigma = survey.sigma,
      past = tables.merge(survey.past, series("survey:" .. survey.name, replicate)),
    }
  end)
end

local past = tables.map(values.copy(designs.stock.surveys), function(survey)
  return { name = survey.name, sigma = survey.sigma, past = survey.past }
end)

local function advise(fields)
  return shoal.advise(tables.merge({ procedure = follower, year = 2025, tac = 8000, surveys = past }, fields))
end

local counting = follower:with {
  every = 2,
  rule = function(now)
    now.memory.total = (now.memory.total or 0) + now.level
    return now.tac + now.memory.total + (now:catches()[now.year - 1] or 0) / 100
  end,
}

describe("shoal.advise", function()
  it("gives the acceptance script's answers", function()
    for year, expected in pairs { [2005] = "level 0.36754 tac 5719.4\n", [2011] = "level 0.60066 tac 7200.0\n" } do
      local words =
        { "run", "tests/acceptance/advise.lua", "--", "scripts/studies/pollock/data/survey.csv", year, 6000 }
      assert.equal(expected, support.shoal(words, { folder = support.project }).stdout)
    end
  end)

  it("gives a replicate's own TAC from its surveys, to the bit", function()
    local series = designs.run(designs.stock, follower, { replicates = 37 })
    for year = 2026, 2034 do
      local tacs = series("tac", 37)
      assert.equal(tacs[year], advise({ year = year, tac = tacs[year - 1], surveys = observed(series, 37) }).tac)
    end
  end)

  it("does so for a rule with a memory that decides every other year, given its first year", function()
    local series = designs.run(designs.stock, counting)
    local tacs = tables.merge({ [2024] = 8000 }, series("tac", 2))
    for year, basis in pairs { [2030] = "not due", [2031] = "rule" } do
      local fields = { procedure = counting, year = year, since = 2025, surveys = observed(series, 2) }
      local advice = advise(tables.merge(fields, { tac = tables.up_to(tacs, year - 1), catches = series("catch", 2) }))
      assert.same({ tacs[year], basis }, { advice.tac, advice.basis })
    end
    support.fails(function()
      advise { procedure = counting:with { every = 1 } }
    end, "this rule has a memory", "`since`")
  end)

  it("does not guess where an open reference period ends, or a TAC that was set", function()
    local level = shoal.indicator.level { years = 1, reference = "2021+" }
    support.fails(function()
      advise { procedure = follower:with { indicators = { level = level } } }
    end, "since is needed", "'level'")
    support.fails(function()
      advise { year = 2027, since = 2025, tac = { [2024] = 8000, [2025] = 8100 } }
    end, "needs the TAC that was set for 2026")
  end)

  it("shows each survey's part, the raw TAC and the limit that bound", function()
    local advice = advise { procedure = follower:with { parameters = { gain = 10 } } }
    local north, south = advice.contributions.level.north, advice.contributions.level.south
    support.close(310 / 270, north.value, 1e-14)
    support.close(0.8, north.weight, 1e-14)
    assert.same({ 2023, 2024 }, values.copy(south.years))
    support.close(advice.indicators.level, north.value * north.weight + south.value * south.weight, 1e-14)
    support.close(8000 * (1 + 10 * (0.8 * 0.111103480866667 - 0.2 * 0.0574705012615353)), advice.raw_tac, 1e-12)
    assert.same({ 5600, 9600, 9600, "highest" }, { advice.lowest, advice.highest, advice.tac, advice.basis })
  end)

  it("says when the TAC is held or fixed", function()
    require("shoal.internal.base.context").holds_warnings = true
    assert.same({ 8000, "no data" }, { advise({ year = 2040 }).tac, advise({ year = 2040 }).basis })
    local fixed = advise { procedure = follower:with { tac = { [2020] = 1, [2025] = 7 } } }
    assert.same({ 7, "fixed" }, { fixed.tac, fixed.basis })
    assert.equal(8000, advise({ procedure = follower:with { tac = { [2024] = 1 } } }).last_tac)
  end)

  it("asks for the sigmas that its weights need", function()
    support.fails(function()
      advise { surveys = { past[1], { name = "south", past = past[2].past } } }
    end, "surveys[2] needs a sigma")
  end)
end)

describe("shoal.replay", function()
  it("goes on from its own TACs, or from those really set", function()
    local limited = designs.constant(0):with { limits = { down = 0.2 } }
    local own = shoal.replay { procedure = limited, years = "2012-2014", tac = 6000 }
    assert.same({ [2012] = 4800, [2013] = 3840, [2014] = 3072 }, values.copy(own.tac))
    local real = shoal.replay { procedure = limited, years = "2012-2014", tac = { [2011] = 6000, [2012] = 1000 } }
    assert.same({ [2012] = 4800, [2013] = 800, [2014] = 640 }, values.copy(real.tac))
  end)
end)
