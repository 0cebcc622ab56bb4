-- Failures free what they hold. In a build with the address sanitizer, each run ends with a search for leaks.
-- A leak and a failure both give status 1, so only the report tells them apart.
local failures = require "support.failures"
local support = require "support"

local function run(source)
  local prelude = ("package.path = %q .. package.path\n"):format(support.project .. "/tests/lua/?.lua;")
  local outcome = support.run_script(
    prelude .. 'local failures = require "support.failures"\n' .. source,
    { "--threads", "3" },
    "ASAN_OPTIONS=detect_leaks=1"
  )
  assert(not outcome.stderr:find("Sanitizer"), outcome.stderr)
  return outcome
end

describe("nothing leaks", function()
  for message in pairs(failures) do
    it("from a run that stops with: " .. message, function()
      local outcome = run(("failures[%q]()"):format(message))
      assert.equal(1, outcome.status)
      support.contains(outcome.stderr, message)
    end)
  end

  it("from a script that catches every failure and goes on", function()
    local outcome = run [[
      for message, fail in pairs(failures) do
        local _, caught = pcall(fail)
        assert(caught:find(message, 1, true), caught)
      end
      require("support.work").evaluate():print()
    ]]
    assert.equal(0, outcome.status, outcome.stderr)
    support.contains(outcome.stdout, "follower")
  end)
end)
