local acceptance = require "support.acceptance"
local support = require "support"

describe("the benchmark", function()
  it("has a plain C program that gives the age-structured script's expected table", function()
    local program, path = support.program:gsub("shoal$", "tests/plain"), support.folder() .. "/statistics.csv"
    assert.is_true(os.execute(("%s 20000 >%s"):format(support.quote(program), support.quote(path))))
    acceptance.compare("age_structured", path)
  end)

  it("multiplies the script's trials and years", function()
    local script = support.project .. "/tests/bench/scaled.lua"
    local run = support.shoal { "run", script, "--replicates", "10", "--out", "out", "--", "2", "3" }
    assert.equal(0, run.status, run.stderr)
    local trajectories = support.read(run.folder .. "/out/trajectories.csv")
    support.contains(trajectories, "survey gap 2,combined,catch,2090,")
    assert.is_nil(trajectories:find(",catch,2091,", 1, true))
  end)
end)
