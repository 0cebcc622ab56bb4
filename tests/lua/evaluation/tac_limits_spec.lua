-- Limits on the TAC: how variants add to them, held TACs, and closures.
local designs = require "support.designs"
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

before_each(quiet.start)
after_each(quiet.stop)

local library = shoal.procedures
local rising = { [2020] = 100, [2021] = 100, [2022] = 100, [2023] = 300, [2024] = 900 }

local function advised(procedure, tac, past)
  local surveys = { { name = "trawl", past = past or rising } }
  return shoal.advise({ procedure = procedure, year = 2026, since = 2026, tac = tac, surveys = surveys }).tac
end

local function tacs(procedure, model)
  local series, results = designs.run(model or designs.stock, procedure)
  return { table.unpack(series("tac"), 2025, 2028) }, results:events("base", procedure.name)
end

local function forms(limits)
  return {
    limits,
    function(p) -- luacheck: no unused args
      return limits
    end,
    function(now)
      return limits.min or 0, limits.max or now.tac * (1 + limits.up)
    end,
  }
end

describe("a variant's limits", function()
  it("keep the earlier ones, in every form and either order", function()
    for _, cap in ipairs(forms { up = 0.25 }) do
      for _, ceiling in ipairs(forms { max = 15000 }) do
        local greedy = designs.constant(1e6)
        assert.same({ 10000, 12500, 15000, 15000 }, (tacs(greedy:with({ limits = cap }):with { limits = ceiling })))
        assert.same({ 10000, 12500, 15000, 15000 }, (tacs(greedy:with({ limits = ceiling }):with { limits = cap })))
      end
    end
  end)

  it("leave a library rule's cap following its parameters", function()
    local capped = library.two_over_three:with { limits = { max = 140 } }
    assert.equal(120, advised(capped, 100))
    assert.equal(125, advised(capped:with { parameters = { largest_change = 0.25 } }, 100))
    assert.equal(140, advised(capped:with { parameters = { largest_change = 0.5 } }, 100))
    assert.equal(120, advised(library.ices_rb:with { parameters = { trigger = 1 }, limits = { max = 5000 } }, 100))
  end)

  it("are replaced by name, and removed by false", function()
    assert.equal(150, advised(library.two_over_three:with { limits = { up = 0.5 } }, 100))
    assert.equal(600, advised(library.two_over_three:with { limits = { up = false } }, 100))
    assert.equal(600, advised(library.two_over_three:with { limits = false }, 100))
    support.fails(function()
      library.two_over_three:with({ limits = { max = 1 } }):with { limits = { min = 2 } }
    end, "is above limits.max")
  end)
end)

describe("a held TAC", function()
  local blind = designs.constant(5000):with { indicators = { x = shoal.indicator.slope { years = 3 } } }
  local unseen = designs.stock:with { surveys = { { name = "new", q = 1, sigma = 0.1, years = 2040 } } }

  it("keeps to the absolute limits in every form", function()
    for _, ceiling in ipairs(forms { max = 6000 }) do
      assert.same({ 6000, 6000, 6000, 6000 }, (tacs(blind:with { limits = ceiling }, unseen)))
    end
    for _, floor in ipairs(forms { min = 9000, max = 9500 }) do
      assert.same({ 9000, 9000, 9000, 9000 }, (tacs(blind:with { limits = floor }, unseen)))
    end
  end)

  it("keeps to a library rule's cap and floor", function()
    local old = { [2010] = 5 }
    local capped = { catch = 1, gain = 1, reference = 2010, cap = 60 }
    assert.equal(60, advised(library.penalised_target:with { parameters = capped }, 100, old))
    assert.equal(
      150,
      advised(library.threshold_target:with { parameters = { reference = 2010, floor = 150 } }, 100, old)
    )
  end)

  it("keeps to them between decisions, but is not cut by a share again", function()
    local rare = designs.constant(1e6):with { every = 4 }
    local function falling_ceiling(now)
      return 0, now.year < 2027 and 7000 or 3000
    end
    local function halving(now)
      return 0, now.tac / 2
    end
    assert.same({ 7000, 7000, 3000, 3000 }, (tacs(rare:with { limits = falling_ceiling })))
    assert.same({ 4000, 4000, 4000, 4000 }, (tacs(rare:with { limits = halving })))
    local limited = rare:with { limits = { max = 50 } }
    local advice = shoal.advise { procedure = limited, year = 2026, since = 2025, tac = { [2024] = 40, [2025] = 90 } }
    assert.same({ 50, "not due" }, { advice.tac, advice.basis })
  end)
end)

describe("a TAC of zero", function()
  local closed = designs.stock:with { tac = { [2024] = 0 } }
  local doubling = shoal.procedure {
    name = "doubling",
    rule = function(now)
      return 2 * now.tac
    end,
  }

  it("is counted when a share of it forbids a rise, and reopens if allowed", function()
    for _, cap in ipairs(forms { up = 0.5 }) do
      local capped = designs.constant(200):with { limits = cap }
      assert.same({ { 0, 0, 0, 0 }, { held = 0, shortfall = 0, stuck_at_zero = 30 } }, { tacs(capped, closed) })
      local reopening = capped:with { limits = { reopen = 100 } }
      assert.same({ { 100, 150, 200, 200 }, { held = 0, shortfall = 0 } }, { tacs(reopening, closed) })
      assert.equal(100, advised(reopening, 1e-9))
    end
  end)

  it("is counted when the rule multiplies it, and reopens if allowed", function()
    assert.equal(30, select(2, tacs(doubling, closed)).stuck_at_zero)
    assert.same({ 20, 40, 80, 160 }, (tacs(doubling:with { limits = { reopen = 10 } }, closed)))
  end)

  it("includes one that cuts have made negligible", function()
    local dwindled = designs.stock:with { tac = { [2023] = 8000, [2024] = 1e-20 } }
    local set, events = tacs(doubling, dwindled)
    assert.same({ 2e-20, 30 }, { set[1], events.stuck_at_zero })
    assert.same({ 20, 40, 80, 160 }, (tacs(doubling:with { limits = { reopen = 10 } }, dwindled)))
  end)

  it("is not counted, nor reopened, when the rule or the limits mean it", function()
    local function shut()
      return 0, 0
    end
    for _, limits in ipairs { { up = 0.2, down = 0.2 }, { up = 0.2, down = 0.2, reopen = 50 } } do
      local expected = { { 0, 0, 0, 0 }, { held = 0, shortfall = 0 } }
      assert.same(expected, { tacs(designs.constant(0):with { limits = limits }, closed) })
    end
    assert.is_nil(select(2, tacs(designs.constant(9):with { limits = shut }, closed)).stuck_at_zero)
  end)

  it("does not reopen on a survey that found nothing", function()
    local reopening = library.index_slope:with { limits = { reopen = 10 } }
    assert.equal(0, advised(reopening, 0, tables.merge(rising, { [2025] = 0 })))
    assert(advised(reopening, 0) > 10)
  end)

  it("is explained in the table, the report and advice", function()
    local folder = support.folder()
    local run = support.run_script(([[
      local shoal = require "shoal"
      local rule = shoal.procedures.constant_catch:with { parameters = { catch = 1 }, limits = { up = 0.2 } }
      local stock = shoal.model.production { start_year = 1, biomass = 50, growth_rate = 0.2, capacity = 99, tac = { [0] = 0 } }
      local mean = shoal.statistic.mean { name = "catch", of = "catch", years = "1-2" }
      local results = shoal.evaluate { trials = { stock }, procedures = { rule }, statistics = { mean }, last_year = 2 }
      results:print()
      assert(os.execute("cp " .. results:save() .. "/report.html %s"))
      shoal.advise { procedure = rule, year = 2020, tac = 0 }]]):format(folder))
    support.contains(run.stdout, "TAC stuck at zero", "reopen")
    support.contains(support.read(folder .. "/report.html"), "TAC stuck at zero", "reopen")
    support.contains(run.stderr, "stuck_at_zero", "reopen")
  end)
end)

it("a catch is cut only if it falls short by more than rounding", function()
  for share, expected in pairs { [1 - 1e-15] = 0, [1 - 1e-6] = 30 } do
    local model = shoal.model.custom {
      start_year = 2025,
      tac = { [2024] = 1 },
      outputs = { "biomass" },
      start = function()
        return {}
      end,
      step = function(_, now)
        return { biomass = 1000, catch = share * now.catch }
      end,
    }
    assert.equal(expected, select(2, tacs(designs.constant(70), model)).shortfall)
  end
end)
