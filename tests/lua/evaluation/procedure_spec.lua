local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local run, level, slope = designs.run, shoal.indicator.level, shoal.indicator.slope

local function procedure(fields)
  return designs.constant(5000):with(fields)
end

-- The value at the first decision, in 2025.
local function first(indicator, model, fields)
  local watching = procedure(tables.merge({ indicators = { x = indicator } }, fields))
  return run(model or designs.stock, watching)("indicator:x")[2025]
end

describe("indicators", function()
  local north, south = (100 + 90 + 120) / 3 / 90, (1100 + 700) / 2 / 1000

  it("weight the surveys by 1/sigma^2, equally, or as given", function()
    local base = level { years = 3, reference = "2021-2023" }
    support.close((4 * north + south) / 5, first(base), 1e-14)
    support.close((north + south) / 2, first(base:with { weights = "equal" }), 1e-14)
    support.close((north + 3 * south) / 4, first(base:with { weights = { north = 1, south = 3 } }), 1e-14)
    support.close(south, first(base:with { surveys = { "south" } }), 1e-14)
  end)

  it("leave out reference years that are never surveyed, even beyond the projection", function()
    local gap = designs.stock:with { changes = { surveys = { north = { missing = true, years = "2025+" } } } }
    local watching =
      procedure { indicators = { x = level { years = 3, reference = "2023-2060", surveys = { "north" } } } }
    local series = run(gap, watching)("indicator:x")
    support.close((100 + 90 + 120) / 3 / 105, series[2025], 1e-14)
    support.close(120 / 105, series[2027], 1e-14)
  end)

  it("take geometric means, raw units and earlier windows", function()
    local base = level { years = 2, surveys = { "north" } }
    support.close(105, first(base), 1e-14)
    support.close(90, first(base:with { delay = 2 }), 1e-14)
    support.close((90 * 120 / 8000) ^ 0.5, first(base:with { mean = "geometric", reference = { 2021, 2022 } }), 1e-14)
    support.close(95, first(base, nil, { lag = 2 }), 1e-14)
    support.close(50, first(base, nil, { survey_overrides = { north = { [2024] = 10 } } }), 1e-14)
  end)

  it("give the slopes of R's lm, over gaps", function()
    support.close(0.111103480866667, first(slope { years = 4, surveys = { "north" } }), 1e-12)
    support.close(-0.0574705012615353, first(slope { years = 4, surveys = { "south" } }), 1e-10)
  end)

  it("leave out a survey without enough data", function()
    support.close(math.log(0.9), first(slope { years = 2 }, nil, { lag = 2 }), 1e-12)
    local overrides = { survey_overrides = { north = { [2023] = 0 } } }
    support.close(math.log(700 / 1100), first(slope { years = 2 }, nil, overrides), 1e-12)
  end)

  it("hold the TAC when no survey is left, and count it", function()
    local model = designs.stock:with { surveys = { { name = "new", q = 1, sigma = 0.1 } } }
    local series, results = run(model, procedure { indicators = { x = slope { years = 3 } } })
    assert.same({ 8000, 8000, 5000 }, { table.unpack(series("tac"), 2025, 2027) })
    assert.equal(6, results:events("base", "constant catch").held)
  end)

  it("may follow the parameters", function()
    local flexible = procedure {
      parameters = { window = 1 },
      indicators = function(p)
        return { x = level { years = p.window, surveys = { "north" } } }
      end,
    }
    assert.equal(105, run(designs.stock, flexible:with { parameters = { window = 2 } })("indicator:x")[2025])
  end)
end)

describe("a procedure", function()
  local function tacs(fields, model)
    return { table.unpack(run(model or designs.stock, procedure(fields))("tac"), 2025, 2028) }
  end

  it("is limited after its rule", function()
    assert.same({ 6000, 5000, 5000, 5000 }, tacs { limits = { down = 0.25 } })
    assert.same(
      { 12000, 18000, 20000, 20000 },
      tacs { parameters = { catch = 1e6 }, limits = { up = 0.5, max = 20000 } }
    )
    assert.same({ 9000, 9000, 9000, 9000 }, tacs { limits = { up = 0, min = 9000 } })
    assert.same({ 0, 0, 0, 0 }, tacs { parameters = { catch = -5 } })
  end)

  it("takes limits from the parameters or from `now`", function()
    local function from_parameters(p)
      return { max = p.catch / 2 }
    end
    local function from_now(now)
      return now.tac - 1000, math.huge
    end
    assert.same({ 2500, 2500, 2500, 2500 }, tacs { limits = from_parameters })
    assert.same({ 7000, 6000, 5000, 5000 }, tacs { limits = from_now })
  end)

  it("takes over after the decided TACs, and decides every n years", function()
    local function rule(now)
      return now.year
    end
    assert.same({ 2025, 2025, 2027, 2027 }, tacs { rule = rule, every = 2 })
    assert.same(
      { 1, 2, 2027, 2028 },
      tacs({ rule = rule, tac = { [2026] = 2 } }, designs.stock:with { tac = { [2025] = 1 } })
    )
  end)

  it("remembers within a replicate, and only there", function()
    local counting = procedure {
      rule = function(now)
        now.memory.count = (now.memory.count or 0) + 1
        return now.memory.count
      end,
    }
    local series = run(designs.stock, counting, { replicates = 70 })
    for replicate = 1, 70 do
      assert.equal(10, series("tac", replicate)[2034])
    end
  end)

  it("sees the raw series up to its lag, and no further", function()
    local model = designs.stock:with {
      surveys = { { name = "late", q = 1, sigma = 0.1, delay = 1, past = { [2022] = 5, [2024] = 6 } } },
    }
    for _, case in ipairs { { "index", 3 }, { "catches", 2 }, { "tacs", 1 } } do
      local newest = procedure {
        lag = 2,
        rule = function(now)
          local years = tables.keys(now[case[1]](now, "late"))
          return years[#years] or 0
        end,
      }
      assert.equal(2030 - case[2], run(model, newest)("tac")[2030])
    end
    local copying = procedure {
      rule = function(now)
        return now:index("late")[now.year - 2] or 0
      end,
    }
    local series = run(model, copying)
    assert.same({ 0, 6, series("survey:late", 2)[2025] }, { table.unpack(series("tac", 2), 2025, 2027) })
  end)

  it("cannot be changed in place", function()
    support.fails(function()
      designs.follower.parameters.gain = 2
    end, "read-only", ":with")
  end)
end)
