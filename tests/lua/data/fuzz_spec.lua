-- Replays the fuzzer's seeds and past findings.
local support = require "support"
local targets = dofile("tests/fuzz/targets.lua")

for _, target in ipairs(targets.names) do
  describe("the " .. target .. " fuzz target", function()
    for name, input in pairs(targets.inputs(target)) do
      local is_seed = name:find("^seed") ~= nil
      it((is_seed and "accepts " or "reads or clearly refuses ") .. name, function()
        local unclear, refusal = targets.try(target, input, support.folder())
        assert.is_nil(unclear)
        assert.is_nil(is_seed and refusal or nil)
      end)
    end
  end)
end

-- Work that grew with the square of the length would take hours here, and meet the test's time limit.
describe("a very long line", function()
  local spaces = (" "):rep(1000000)
  for message, case in pairs {
    ["is no name"] = { "csv", "series\nyear,a," .. spaces .. "\n2020,1,2\n" },
    ["is no age"] = { "csv", "matrix\nyear,1" .. spaces .. "!\n2020,1\n" },
    ["found no file"] = { "lowestoft", "index.txt\nTitle\n1\ncn.dat\ncw.dat\n" .. spaces .. "\n" },
  } do
    it("is refused with: " .. message, function()
      local _, refusal = targets.try(case[1], case[2], support.folder())
      support.contains(refusal, message)
      assert.is_true(#refusal < 1000)
    end)
  end
end)
