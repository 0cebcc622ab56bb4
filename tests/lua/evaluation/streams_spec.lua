-- Random streams of different kinds or owners are independent, and the others keep their addresses.
local cohorts = require "support.cohorts"
local designs = require "support.designs"
local native = require "shoal.native.tape"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local count = 4000

local map = tables.map

local function correlation(a, b)
  local n, sa, sb, saa, sbb, sab = #a, 0, 0, 0, 0, 0
  for i = 1, n do
    sa, sb, saa, sbb, sab = sa + a[i], sb + b[i], saa + a[i] ^ 2, sbb + b[i] ^ 2, sab + a[i] * b[i]
  end
  return (n * sab - sa * sb) / math.sqrt((n * saa - sa * sa) * (n * sbb - sb * sb))
end

-- Shared bits show in the values or their squares, in one replicate or in its neighbour.
local function assert_independent(a, b)
  for _, shift in ipairs { 0, 1 } do
    for power = 1, 2 do
      local found = correlation(
        a,
        map(b, function(_, i)
          return b[((i - 1) ~ shift) + 1] ^ power
        end)
      )
      assert(math.abs(found) < 4.5 / math.sqrt(#a), ("a correlation of %.3f"):format(found))
    end
  end
end

local function first_year(model, procedure, ...)
  local statistics = map({ ... }, function(of)
    return shoal.statistic.value { name = of, of = of, year = 2025 }
  end)
  local results = shoal.evaluate {
    trials = { model },
    procedures = { procedure:with { name = "rule" } },
    statistics = statistics,
    last_year = 2026,
    replicates = count,
  }
  return table.unpack(map({ ... }, function(of)
    return results:values("base", "rule", of)
  end))
end

local function own(step, fields)
  return shoal.model.custom(tables.merge({
    start_year = 2025,
    tac = { [2024] = 1 },
    outputs = { "a", "b" },
    start = function()
      return {}
    end,
    step = step,
  }, fields))
end

local idle = designs.constant(0)

describe("a normal and a uniform draw of one name", function()
  for _, kinds in ipairs { { "normal", "uniform" }, { "uniform", "normal" } } do
    it("are independent, and the first keeps its address, when that is the " .. kinds[1], function()
      local model = own(function(_, now)
        for index = 1, 100 do
          now:normal("others", index)
        end
        local a, b = now[kinds[1]](now, "x", 3), now[kinds[2]](now, "x", 3)
        assert(a == now[kinds[1]](now, "x", 3) and b == now[kinds[2]](now, "x", 3))
        return { a = a, b = b }
      end)
      local drawn = {}
      drawn[kinds[1]], drawn[kinds[2]] = first_year(model, idle, "a", "b")
      assert_independent(drawn.uniform, drawn.normal)
      local fields = { stream = "y " .. kinds[1], year = 2025, replicates = count }
      drawn[kinds[1]], drawn[kinds[2]] = shoal.random[kinds[1]](fields), shoal.random[kinds[2]](fields)
      assert_independent(drawn.uniform, drawn.normal)
      assert.same(drawn[kinds[2]], shoal.random[kinds[2]](fields))
    end)
  end

  it("keep their addresses when their indices differ", function()
    local model = own(function(_, now)
      return { a = now:uniform("z", 1), b = now:normal("z", 2) }
    end)
    local uniform, normal = first_year(model, idle, "a", "b")
    assert.same(shoal.random.uniform { stream = "z", year = 2025, age = 1, replicates = count }, uniform)
    assert.same(shoal.random.normal { stream = "z", year = 2025, age = 2, replicates = count }, normal)
  end)
end)

describe("a stream that a model's function names", function()
  local surveys = { { name = "north", sees = "b", q = 1, sigma = 0.1 } }
  local regimes = { { weight = 1, q = 1, sigma = 0 }, { weight = 1, q = 2, sigma = 0 } }
  for _, case in ipairs {
    { "normal", "survey north", { surveys = surveys } },
    { "uniform", "survey north", { surveys = surveys } },
    { "uniform", "regime of north", { surveys = { tables.merge(surveys[1], { regimes = regimes }) } } },
    { "normal", "surveys north: noise 1", { surveys = surveys, changes = { surveys = { north = { noise = 0.3 } } } } },
  } do
    it(("is independent of Shoal's '%s' as a %s draw"):format(case[2], case[1]), function()
      local kind, name = case[1], case[2]
      local model = own(function(_, now)
        return { a = now[kind](now, name), b = 1 }
      end, case[3])
      assert_independent(first_year(model, idle, "a", "survey:north"))
    end)
  end

  it("keeps its address if Shoal's own process of that name has no error", function()
    local model = own(function(_, now)
      return { a = now:normal("survey exact"), b = 1 }
    end, { surveys = { { name = "exact", sees = "b", q = 1, sigma = 0 } } })
    local expected = shoal.random.normal { stream = "survey exact", year = 2025, replicates = count }
    assert.same(expected, first_year(model, idle, "a"))
  end)

  it("is independent of the rule's math.random", function()
    local model = own(function(_, now)
      return { a = now:uniform("rule"), b = 1 }
    end)
    local rule = shoal.procedure {
      name = "dice",
      rule = function()
        return math.random()
      end,
    }
    assert_independent(first_year(model, rule, "a", "tac"))
  end)
end)

describe("a survey whose name spells the stream of a change", function()
  it("is independent of it", function()
    local model = own(function(_, _, p)
      return { a = p["survey x"], b = 1 }
    end, {
      parameters = { ["survey x"] = 1 },
      changes = { ["survey x"] = { noise = 0.1 } },
      surveys = { { name = "x: noise 1", sees = "b", q = 1, sigma = 0.1 } },
    })
    assert_independent(first_year(model, idle, "a", "survey:x: noise 1"))
  end)
end)

describe("a replicate that draws either kind first", function()
  it("is the same on any number of threads and in a run of any length", function()
    local script = [[
      local shoal = require "shoal"
      local model = shoal.model.custom { start_year = 2025, tac = { [2024] = 1 }, outputs = { "a" },
        start = function() return {} end,
        step = function(_, now)
          local first = now:uniform("coin") < 0.5 and now:uniform("x") or 0
          local fields = { stream = "x", year = now.year }
          local other = first > 0 and shoal.random.uniform(fields) or 0
          return { a = first + now:normal("x") + other + shoal.random.normal(fields) }
        end }
      local results = shoal.evaluate { trials = { model }, last_year = 2030,
        procedures = { shoal.procedures.constant_catch:with { name = "c", parameters = { catch = 0 } } },
        statistics = { shoal.statistic.value { name = "a", of = "a", year = 2030 } } }
      print(table.concat(results:values("base", "c", "a"), " ", 1, 99))]]
    local short = support.run_script(script, { "--replicates", "99", "--threads", "1" })
    assert.equal(0, short.status, short.stderr)
    assert.equal(short.stdout, support.run_script(script, { "--replicates", "200", "--threads", "3" }).stdout)
  end)
end)

describe("a VPA's random starts and its bootstrap", function()
  it("never draw at the same address", function()
    local data, uniform, addresses, draws = cohorts.simulate { noise = 0.4 }, native.uniform, {}, 0
    finally(function()
      native.uniform = uniform
    end)
    function native.uniform(...)
      addresses[table.concat({ ... }, " ")], draws = true, draws + 1
      return uniform(...)
    end
    shoal.assessment.vpa { data = data, starts = 3, bias_correct = true, bootstraps = 20 }
    assert.is_true(draws > 20)
    assert.equal(draws, #tables.keys(addresses))
  end)
end)
