local designs = require "support.designs"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local values = require "shoal.internal.base.values"

local follower =
  designs.follower:with { indicators = { level = shoal.indicator.level { years = 3, reference = 2023 } } }

local function saved(model)
  local path = support.folder() .. "/model.json"
  model:save(path)
  return path
end

local function assert_same_results(model, loaded)
  local first, second = designs.run(model, follower), designs.run(loaded, follower)
  assert.same(first("biomass", 3), second("biomass", 3))
  assert.same(first("tac", 3), second("tac", 3))
  assert.same(model:reference_points(), loaded:reference_points())
end

describe("a saved model", function()
  it("gives the same results to the bit, and saves to the same bytes", function()
    local models = { designs.stock:with { note = "Invented.", changes = { surveys = { north = { scale = 1 / 3 } } } } }
    for seed = 1, 8 do
      math.randomseed(seed)
      models[#models + 1] = stocks.noisy(stocks.random())
    end
    for _, model in ipairs(models) do
      local path = saved(model)
      local loaded = shoal.model.load(path)
      assert_same_results(model, loaded)
      assert.equal(support.read(path), support.read(saved(loaded)))
    end
  end)

  it("replaces an earlier saved model", function()
    local path = saved(stocks.tiny)
    designs.stock:save(path)
    assert.equal(500000, shoal.model.load(path).capacity)
  end)

  it("keeps a survey whose name is a number", function()
    local surveys = { { name = "2020", q = 1, sigma = 0.1 } }
    local model = designs.stock:with { surveys = surveys, changes = { surveys = { ["2020"] = { scale = 2 } } } }
    assert.same(values.fields(model), values.fields(shoal.model.load(saved(model))))
  end)

  it("of each format version still opens whole", function()
    local function content(path)
      return (support.read(path):gsub('"%a+_version":[^\n]*', ""))
    end
    for _, path in ipairs { "tests/stored/model_v1.json", "tests/stored/model_v2.json" } do
      local loaded = shoal.model.load(path)
      assert.equal(content(path), content(saved(loaded)))
      support.close(3, loaded.selectivity[2021][2] / loaded.selectivity[2021][1], 1e-15)
    end
    assert.is_true(shoal.model.load("tests/stored/model_v2.json").recruitment.stationary)
  end)

  it("is refused when it is newer, damaged or something else", function()
    local text = support.read(saved(stocks.tiny))
    for message, changed in pairs {
      ["has format version 9"] = text:gsub('("format_version":%s*)%d', "%19"),
      ["is damaged: shoal.model.age_structured: unknown field 'maturty'"] = text:gsub('"maturity"', '"maturty"'),
      ["this is not valid JSON"] = text:sub(1, 200),
      ["is not a model saved by Shoal"] = "[1]",
    } do
      support.fails(function()
        shoal.model.load(support.file("m.json", changed))
      end, "m.json", message)
    end
  end)

  it("never replaces another kind of file, nor drops a Lua function", function()
    local path = support.file("catch.csv", "year,catch\n")
    support.fails(function()
      stocks.tiny:save(path)
    end, "exists and is not a saved model")
    assert.equal("year,catch\n", support.read(path))
    support.fails(function()
      saved(stocks.tiny:with { recruitment = shoal.recruitment.custom { recruits = math.max, sigma = 0 } })
    end, "holds Lua functions")
  end)
end)
