-- Each script interrupts itself, and then never ends. A cap on processor time stops one that does not react.
local support = require "support"

local production = support.read("tests/acceptance/production.lua")
local interrupt = 'io.popen("kill -INT $PPID"):close()'

local function stopped(source, ...)
  local run = support.run_script(source, { "--threads", "2" }, "ulimit -t 20 && env --default-signal=INT")
  assert.equal(130, run.status, run.stderr)
  support.contains(run.stderr, ...)
  assert.is_false(support.exists(run.folder .. "/results"))
end

describe("Ctrl-C stops, and says where", function()
  it("in a rule's endless loop, though the rule catches errors", function()
    local loop = "if now.year == 2030 then " .. interrupt .. " while true do pcall(math.abs, 1) end end %0"
    stopped(
      production:gsub("local tac =", loop),
      "interrupted at script.lua:30",
      "trial 'base', procedure 'target'",
      "year 2030"
    )
  end)

  it("at the top level", function()
    stopped("local x = 1\n" .. interrupt .. " while x do end", "interrupted at script.lua:2")
  end)

  it("in a coroutine, which no hook reaches", function()
    stopped(
      "coroutine.wrap(function() " .. interrupt .. " while true do end end)()",
      "interrupted in a long computation"
    )
  end)
end)
