local support = require "support"

-- As many replicates as AGEPRO had. Each tolerance is about four standard errors of the difference of two such runs.
describe("AGEPRO's haddock projections", function()
  it("are matched in every percentile, P* catch and the rebuilding F", function()
    local script = support.project .. "/scripts/studies/published/agepro_haddock.lua"
    local run =
      support.shoal { "run", script, "--replicates", "10000", "--", support.outside("published/agepro_haddock") }
    assert.equal(0, run.status, run.stderr)
    local percentiles, targets = 0, 0
    for label, ours, published in run.stdout:gmatch("(%S[^\n]-) +([%d.]+) +([%d.]+) +[-+][%d.]+%%") do
      ours, published = tonumber(ours), tonumber(published)
      if label:find(" p%d+$") then
        percentiles = percentiles + 1
        support.close(published, ours, 0.03, label)
      else
        targets = targets + 1
        assert.near(published, ours, label == "f_rebuild" and 0.003 or 30, label)
      end
    end
    assert.same({ 392, 6 }, { percentiles, targets })
  end)
end)
