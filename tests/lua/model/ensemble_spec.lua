local designs = require "support.designs"
local random = require "support.members"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local ensemble, curious = shoal.model.ensemble, random.curious

local families = { ["age-structured"] = random.age_structured, production = random.production, Lua = random.lua }

local function assert_follows_members(model, members, replicates)
  local settings = { replicates = replicates }
  local series = designs.run(model, curious, settings)
  for position, member in ipairs(members) do
    local alone = designs.run(member, curious, settings)
    for replicate = position, replicates, #members do
      for _, key in ipairs { "biomass", "catch", "tac", "indicator:level", "survey:" .. member.surveys[1].name } do
        assert.same(alone(key, replicate), series(key, replicate))
      end
    end
  end
end

describe("an ensemble", function()
  for name, make in pairs(families) do
    it("of " .. name .. " models gives each replicate of its member, to the bit", function()
      for seed, count in ipairs { 1, 3, 35 } do
        math.randomseed(seed)
        local members = make(count)
        assert_follows_members(ensemble { members = members }, members, count == 35 and 70 or 36)
      end
    end)
  end

  it("shows a rule its member's own past when the TACs are shared", function()
    math.randomseed(6)
    local members = tables.map(random.production(3), function(member)
      return member:with { tac = { [2024] = 8000 } }
    end)
    assert_follows_members(ensemble { members = members }, members, 6)
  end)

  it("takes a TAC as zero by each member's own scale", function()
    local small, large = designs.stock:with { tac = { [2024] = 1 } }, designs.stock:with { tac = { [2024] = 1e7 } }
    local halving = shoal.procedure {
      name = "halving",
      limits = { reopen = 0.01 },
      rule = function(now)
        return now.tac / 50
      end,
    }
    local series = designs.run(ensemble { members = { small, large } }, halving)
    assert.same(designs.run(small, halving)("tac", 1), series("tac", 1))
    assert.same(designs.run(large, halving)("tac", 2), series("tac", 2))
  end)

  it("mixes built-in curves with a script's own", function()
    math.randomseed(1)
    local members = random.age_structured(3)
    members[2] = members[2]:with { recruitment = random.own_curve }
    assert_follows_members(ensemble { members = members }, members, 36)
  end)

  it("lets every number of a fleet differ", function()
    math.randomseed(5)
    local members = tables.map(random.age_structured(3), function(member)
      local share, uniform = stocks.uniform(0.2, 0.8), stocks.uniform
      return member:with {
        fishing = "baranov",
        selectivity = false,
        before_spawning = { fishing = uniform(0, 1), natural = uniform(0, 1) },
        process_error = { sd = uniform(0, 0.2) },
        fleets = {
          { name = "trawl", share = share, selectivity = member.selectivity, retention = uniform(0.5, 1) },
          { name = "line", share = 1 - share, selectivity = 1, weight = uniform(1, 3) },
          { name = "shrimp", fishing_mortality = uniform(0, 0.1), selectivity = 1, discard_mortality = uniform(0, 1) },
        },
      }
    end)
    assert_follows_members(ensemble { members = members }, members, 36)
  end)

  it("passes :with and trials on to every member", function()
    math.randomseed(2)
    local members = random.production(3)
    local entry = { name = "poor", with = { shape = 1.5 }, productivity = { scale = 0.5 } }
    local trial = shoal.trials(ensemble { members = members, note = "Invented." }, { entry })[1]
    assert.same({ "poor", "Invented." }, { trial.name, trial.note })
    local expected = tables.map(members, function(member)
      return shoal.trials(member, { entry })[1]
    end)
    assert_follows_members(trial, expected, 6)
  end)

  it("gives each of several procedures what it gives it alone", function()
    math.randomseed(4)
    local model, follower = ensemble { members = random.production(3) }, designs.follower
    local procedures = {
      follower,
      follower:with { name = "keen", parameters = { gain = 2 } },
      follower:with { name = "fixed", tac = { [2024] = model.tac[2024] } },
    }
    local _, results = designs.run(model, follower, { procedures = procedures })
    for _, procedure in ipairs(procedures) do
      assert.same(designs.run(model, procedure)("tac", 2), results:replicate("base", procedure.name, "tac", 2))
    end
  end)

  it("counts the events of all its members", function()
    local _, results = designs.run(ensemble { members = random.production(3) }, curious, { replicates = 6 })
    local _, alone = designs.run(random.production(1)[1], curious, { replicates = 6 })
    assert.same(alone:events("base", "curious").decided, results:events("base", "curious").decided)
  end)

  it("lets a Lua model see its replicate", function()
    assert.equal(34, designs.run(random.lua_model, curious, { replicates = 40 })("number", 34)[2027])
  end)
end)

describe("an ensemble of draws", function()
  local draws =
    { { capacity = 4e5, biomass = 1e5 }, { capacity = 2e5, biomass = 1.5e5 }, { capacity = 8e5, biomass = 1e5 } }
  local function member(row)
    return { capacity = row.capacity, biomass = row.biomass, history = { biomass = { [2024] = row.capacity / 10 } } }
  end
  local model = ensemble { model = designs.stock, draws = draws, member = member }

  local function measured(statistic)
    local _, results = designs.run(model, designs.follower, { statistics = { statistic } })
    return results:values("base", "follower", statistic.name)
  end

  it("is measured against each member's own points and past", function()
    local value = { name = "value", of = "biomass", year = 2025 }
    assert.same({ 0.5, 1.5, 0.25 }, measured(shoal.statistic.value(tables.merge(value, { relative_to = "msy" }))))
    assert.same({ 2.5, 7.5, 1.25 }, measured(shoal.statistic.value(tables.merge(value, { relative_to = 2024 }))))
  end)

  it("gives its members' medians", function()
    assert.equal(2e5, model:reference_points().msy.biomass)
    assert.same({ [2024] = 4e4 }, model:past { of = "biomass" })
    assert.equal(8e5, model.members[3].capacity)
  end)

  it("takes a row's headings as fields by default", function()
    assert.equal(1.5e5, ensemble({ model = designs.stock, draws = draws }).members[2].biomass)
  end)

  it("names the draw that is wrong", function()
    support.fails(function()
      ensemble { model = designs.stock, draws = { { capacity = 1e5 }, { capacity = -1 } } }
    end, "capacity must be", "draw 2")
    support.fails(function()
      ensemble { model = designs.stock, draws = { draws[1], { biomass = 1 } }, member = member }
    end, "has no 'capacity'", "draw 2")
  end)
end)

describe("a saved ensemble", function()
  it("gives the same results and bytes, and holds once what its members share", function()
    math.randomseed(3)
    local members, folder = random.age_structured(6), support.folder()
    members[4] = members[4]:with { numbers_error = false }
    ensemble({ name = "draws", members = members }):save(folder .. "/first.json")
    local loaded = shoal.model.load(folder .. "/first.json")
    assert.equal("draws", loaded.name)
    assert_follows_members(loaded, members, 6)
    loaded:save(folder .. "/second.json")
    local text = support.read(folder .. "/first.json")
    assert.equal(text, support.read(folder .. "/second.json"))
    assert.equal(1, select(2, text:gsub("weight_mid", "")))
  end)
end)

describe("members that do not fit together", function()
  local function refused(other, ...)
    support.fails(function()
      designs.run(ensemble { members = { stocks.tiny, stocks.tiny, other } }, designs.constant(10))
    end, ...)
  end

  it("are refused, with the difference", function()
    local older = { ages = "2-4", history = { spawning_biomass = { [2024] = 1 } } }
    refused(stocks.tiny:with(older), "same ages", "member 1 has 1-3 and member 3 has 2-4")
    refused(stocks.tiny:with { start_year = 2024 }, "same start_year", "2025", "2024")
    refused(
      stocks.tiny:with { surveys = { { name = "a", month = 0, q = 1, sigma = 1, selectivity = 1 } } },
      "same surveys"
    )
    local fleets = { { name = "trawl", share = 1, selectivity = 1 } }
    refused(stocks.tiny:with { selectivity = false, fleets = fleets }, "same fleets", "member 3 has trawl")
    refused(designs.stock, "same kind of model")
    refused(stocks.tiny:with { changes = { catch = { scale = 2 } } }, "members 1 and 3 differ", "number of changes")
    refused(stocks.tiny:with { recruitment = { lag = 0 } }, "members 1 and 3 differ in recruitment.")
  end)
end)

describe("the replicates", function()
  local function warnings(trial, replicates)
    local source = [[
      local shoal = require "shoal"
      local models = {}
      for index = 1, 10 do
        models[index] = shoal.model.production {
          name = "m" .. index, start_year = 1, biomass = index, growth_rate = 0.2, capacity = 20, tac = { [0] = 0.1 } }
      end
      local rule = shoal.procedures.constant_catch:with { parameters = { catch = 0.1 } }
      shoal.evaluate { trials = { %s }, procedures = { rule }, last_year = 3, replicates = %d }]]
    local run = support.run_script(source:format(trial, replicates))
    assert.equal(0, run.status, run.stderr)
    return run.stderr
  end

  it("should reach all members evenly", function()
    local trial = "shoal.model.ensemble { members = models }"
    support.contains(warnings(trial, 4), "10 members", "only the first 4")
    support.contains(warnings(trial, 15), "the first 5 count 2 times and the rest 1")
    assert.is_nil(warnings(trial, 20):find("warning"))
    assert.is_nil(warnings(trial, 505):find("warning"))
  end)

  it("should be more than a few for a large reference set", function()
    support.contains(warnings("shoal.reference_set { trials = models }", 1), "share the same 1 future(s)")
    assert.is_nil(warnings("shoal.reference_set { trials = models }", 10):find("warning"))
  end)
end)
