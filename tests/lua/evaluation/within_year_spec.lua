-- Surveys within the year, and quota that moves between years.
local designs = require "support.designs"
local quiet = require "support.quiet"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

before_each(quiet.start)
after_each(quiet.stop)

describe("a lag of 0", function()
  local escapement = shoal.procedures.escapement:with { parameters = { escapement = 95000 } }
  local function aged(month)
    math.randomseed(2)
    local survey = { name = "a", month = month, q = 1, sigma = 0.2, rho = 0.5, selectivity = 1 }
    return stocks.noisy(stocks.random()):with { surveys = { survey } }
  end

  it("lets a perfect survey leave the escapement exactly", function()
    local series = designs.run(designs.stock:with { surveys = { { name = "exact", q = 1, sigma = 0 } } }, escapement)
    for year, biomass in pairs(series("biomass")) do
      support.close(math.min(biomass, 95000), biomass - series("catch")[year], 1e-12)
    end
  end)

  it("changes no survey's values", function()
    for _, model in ipairs { aged(0), aged(6) } do
      local early, late =
        designs.run(model, designs.constant(50):with { lag = 0 }), designs.run(model, designs.constant(50))
      assert.same(late("survey:a", 2), early("survey:a", 2))
    end
  end)

  it("shows a rule nothing that follows its decision", function()
    for month, seen in pairs { [0] = 0, [6] = 1 } do
      local function rule(now)
        local index, catches = now:index("a"), now:catches()
        assert(not catches[now.year] and not index[now.year - seen + 1])
        assert(now.year == 2025 or catches[now.year - 1] and index[now.year - seen])
        return 50
      end
      designs.run(aged(month), shoal.procedure { name = "looks", lag = 0, rule = rule }, { replicates = 40 })
    end
  end)

  it("refuses an indicator of a later survey", function()
    support.fails(function()
      designs.run(aged(6), escapement)
    end, "the survey 'a'", "month = 0")
  end)
end)

describe("a model in Lua", function()
  local model = shoal.model.custom {
    start_year = 2025,
    tac = { [2024] = 100 },
    outputs = { "biomass" },
    start = function()
      return {}
    end,
    step = function(_, catch)
      return { catch = catch, biomass = 1 }
    end,
  }

  it("refuses a lag of 0 and advice as F", function()
    for _, changes in ipairs { { lag = 0 }, { advises = "mean_f" } } do
      support.fails(function()
        designs.run(model, designs.constant(1):with(changes))
      end, "is a model in Lua")
    end
  end)
end)

describe("banking", function()
  local recorded = { record = { { of = "quota" }, { of = "banked" } } }
  local function run(tacs, banking)
    local function rule(now)
      return tacs[now.year - 2024] or 0
    end
    local stock = designs.quiet_stock:with { tac = { [2024] = 1000 } }
    return designs.run(stock, shoal.procedure { name = "listed", rule = rule, banking = banking }, recorded)
  end
  local function catches(tacs, when)
    return { table.unpack(run(tacs, { bank = 0.25, borrow = 0.125, when = when })("catch"), 2025, 2024 + #tacs) }
  end

  it("gives the catches worked by hand", function()
    local level = { 800, 800, 800, 800 }
    assert.same({ 600, 1100, 500, 1100 }, catches(level, "alternate"))
    assert.same({ 600, 800, 800, 800 }, catches(level, "bank"))
    assert.same({ 900, 800, 800, 800 }, catches(level, "borrow"))
    assert.same({ 1000, 1000, 1500, 1400 }, catches({ 1200, 800, 2000, 800 }, "smooth"))
  end)

  it("takes nothing in a closure, and carries a debt that cannot be paid", function()
    assert.same({ 600, 0, 0, 800 }, catches({ 800, 0, 0, 800 }, "bank"))
    assert.same({ 900, 0, 0, 840 }, catches({ 800, 0, 40, 800 }, "borrow"))
  end)

  it("conserves the total and keeps within its shares, for random TACs", function()
    math.randomseed(4)
    for _, when in ipairs { "smooth", "alternate", "bank", "borrow", "smooth", "alternate" } do
      local tacs = tables.map(tables.sequence(1, 10), function()
        return math.max(0, stocks.uniform(-1000, 4000))
      end)
      local banking = { bank = math.random(), borrow = math.random(), when = when }
      local series = run(tacs, banking)
      support.close(shoal.math.sum(tacs), shoal.math.sum(series("catch")) + series("banked")[2034], 1e-12)
      for year, quota in pairs(series("quota")) do
        local tac, banked = tacs[year - 2024], series("banked")[year]
        assert(quota == 0 or tac > 0 and quota > 0 and -banking.borrow * tac <= banked and banked <= banking.bank * tac)
      end
    end
  end)
end)
