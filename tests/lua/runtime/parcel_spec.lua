-- A rule runs in a worker's own Lua state, and takes along what it uses.
local support = require "support"

local function tac_of(preamble, expression, module)
  local folder = support.folder()
  support.write(folder .. "/helpers.lua", module or "")
  support.write(folder .. "/script.lua", preamble .. [[

    local shoal = require "shoal"
    local model = shoal.model.production { start_year = 1, biomass = 1, growth_rate = 1, capacity = 1, tac = { [0] = 0 } }
    local procedure = shoal.procedure { name = "a", rule = function() return ]] .. expression .. [[ end }
    local results = shoal.evaluate { trials = { model }, procedures = { procedure }, last_year = 2, replicates = 40 }
    print(results:replicate("base", "a", "tac", 40)[2])]])
  local run = support.shoal({ "run", "script.lua" }, { folder = folder })
  return tonumber(run.stdout) or run.stderr
end

describe("a rule can use", function()
  it("recursive helpers, cyclic tables and metatables", function()
    assert.equal(120, tac_of("local function f(n) return n < 2 and 1 or n * f(n - 1) end", "f(5)"))
    assert.equal(7, tac_of("local t = setmetatable({}, { __index = { x = 7 } }) t.t = t", "t.t.t.x"))
  end)

  it("the script's globals, and its additions to libraries", function()
    assert.equal(
      6,
      tac_of("rate = 3 function math.twice(x) return 2 * x end function f() return math.twice(rate) end", "f()")
    )
  end)

  it("the user's modules, without running them again", function()
    local module = 'io.write("1") return { half = function(x) return x / 2 end }'
    assert.equal(14, tac_of('local helpers = require "helpers"', "helpers.half(8)", module))
  end)

  it("tables of numbers, short and long, with their integers and floats", function()
    local preamble = "local short, long = { [-1] = 2, [0.5] = 3.0 }, {} for i = 1, 5000 do long[i] = i end"
    assert.equal(5004, tac_of(preamble, "#long + #tostring(short[-1]) + #tostring(short[0.5])"))
  end)

  it("a table with a finaliser, which only the script's own runs", function()
    local preamble = [[
      local path = "scratch.txt"
      io.open(path, "w"):close()
      local scratch = setmetatable({ size = 8 }, { __gc = function() os.remove(path) end })
      local show = print
      function print(tac) show(io.open(path) and scratch and tac or -1) end]]
    assert.equal(8, tac_of(preamble, "scratch.size"))
  end)

  it("Shoal's values and modules", function()
    assert.equal(3, tac_of("", "model.capacity + shoal.indicator.level { years = 2 }.years + model.tac[0]"))
  end)
end)

describe("a rule cannot", function()
  it("change a table behind a helper", function()
    local preamble = "local log = {}\nlocal function note(x)\ntable.insert(log, x)\nreturn x end"
    support.contains(tac_of(preamble, "note(1)"), "script.lua:3:", "changes 'log'")
  end)

  it("change a global table", function()
    support.contains(
      tac_of("seen = { n = 0 }\nfunction f()\nseen.n = seen.n + 1 return 1 end", "f()"),
      ":3:",
      "changes 'seen'"
    )
  end)

  it("change a standard library, a module of Shoal's or the globals behind its back", function()
    support.contains(tac_of("local function f()\nmath.calls = 1 return 1 end", "f()"), ":2:", "changes 'math'")
    support.contains(tac_of("", "rawset(shoal, 'calls', 1) and 1"), "changes 'shoal'")
    support.contains(tac_of("", "rawset(_G, 'calls', 1) and 1"), "changes '_G'")
    support.contains(tac_of("", "load('calls = 1')() or 1"), "changes '_G'")
  end)

  it("keep a count behind a metatable, another procedure or a loaded chunk", function()
    local counter = "local n = 0 local function f() n = n + 1 return n end "
    support.contains(tac_of(counter .. "local t = setmetatable({}, { __call = f })", "t()"), "changes 'n'")
    local inner = 'local inner = require("shoal").procedure { name = "b", rule = f }'
    support.contains(tac_of(counter .. inner, "inner.rule()"), "changes 'n'")
    support.contains(tac_of(("local f = load(%q)()"):format(counter .. "return f"), "f()"), "changes 'n'")
  end)

  it("flip a switch that ends as it began, when it is not the first procedure", function()
    local shoal, designs, on = require "shoal", require "support.designs", false
    local function rule()
      on = not on
      return on and 1 or 2
    end
    local procedures = { designs.follower, shoal.procedure { name = "flip", rule = rule } }
    support.fails(function()
      designs.run(designs.stock, designs.follower, { procedures = procedures, replicates = 2 })
    end, "changes 'on'")
  end)

  it("load a module for itself", function()
    local preamble = 'require("helpers").gain = 2'
    support.contains(tac_of(preamble, 'require("helpers").gain', "return { gain = 1 }"), "require it at the top")
  end)

  it("use the script's open file", function()
    support.contains(tac_of("local file = io.tmpfile()", "file:write('x')"), "open file stayed with the script")
  end)
end)
