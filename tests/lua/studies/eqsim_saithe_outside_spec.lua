-- The saithe example of ICES's EqSim, with a quarter of its replicates.
local shoal = require "shoal"
local support = require "support"

describe("the stochastic points of North Sea saithe", function()
  it("agree with EqSim's published table", function()
    local data = support.outside "published/eqsim_saithe"
    local script = support.project .. "/scripts/studies/published/eqsim_saithe.lua"
    local run = support.shoal { "run", "--out", "out", script, "--", data, "256" }
    assert.equal(0, run.status, run.stderr)
    for _, row in ipairs(shoal.read.table(data .. "/published.csv")) do
      local f, catch, spawners = run.stdout:match("\n" .. row.point .. " +(%S+) +%S+ +(%S+) +%S+ +(%S+)")
      -- At 1,000 replicates F has an error of 0.002, and at MSY the catch 450 t and the spawners 1,400 t. At 256, with
      -- the published run's own, that is 2.2 times as much. Each bound is three such errors.
      if not row.point:find("Crash") then
        assert.near(row.f, tonumber(f), 3 * 2.2 * 0.002)
      end
      if row.point == "MSY" then
        assert.near(row.median_catch, tonumber(catch), 3 * 2.2 * 450)
        assert.near(row.median_ssb, tonumber(spawners), 3 * 2.2 * 1400)
      end
    end
  end)
end)
