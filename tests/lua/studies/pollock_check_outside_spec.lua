local support = require "support"

describe("the pollock check", function()
  it("places each real survey since 2011, and says that the models rest on simulated data", function()
    local script = support.project .. "/scripts/studies/pollock/check.lua"
    local run =
      support.shoal { "run", script, "--replicates", "100", "--", support.outside("pollock/survey_1984_2025.csv") }
    assert.equal(0, run.status, run.stderr)
    support.contains(
      run.stdout:lower(),
      "simulated",
      "summer  2011",
      "summer  2025",
      "values are outside the 90% interval",
      "\n2026 "
    )
    support.contains(support.read(run.folder .. "/results/check/report.html"), "New surveys against the simulations")
  end)
end)
