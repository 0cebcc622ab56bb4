local support = require "support"

-- The tolerances are those that a separate program reached on the same draws.
local cases = { { "plaice", medians = 0.06, risks = 0.01 }, { "cod", medians = 0.07, risks = 0.021 } }

describe("the MSE of Fischer et al. (2023)", function()
  for _, case in ipairs(cases) do
    it("is reproduced for " .. case[1], function()
      local script = ("%s/scripts/studies/published/ices_%s.lua"):format(support.project, case[1])
      local run = support.shoal { "run", script, "--", support.outside(("published/ices_%s_mse"):format(case[1])) }
      assert.equal(0, run.status, run.stderr)
      local count = 0
      for label, ours, published in run.stdout:gmatch("\n(%a+ +%d+%-%d+ +%S+) +(%S+) +(%S+)") do
        count = count + 1
        if label:find("risk") then
          assert.near(tonumber(published), tonumber(ours), case.risks, label)
        else
          support.close(tonumber(published), tonumber(ours), case.medians, label)
        end
      end
      assert.equal(50, count)
    end)
  end
end)
