-- Each mistake stops the run with its cause and the user's line, and nothing is written.
local support = require "support"

local source = support.read("tests/acceptance/production.lua")

local function edited(from, to)
  local first, last = source:find(from, 1, true)
  return source:sub(1, first - 1) .. to .. source:sub(last + 1), select(2, source:sub(1, first):gsub("\n", "")) + 1
end

-- { what, from, to, parts of the message..., line = the line, when it is not the edited one }
local mistakes = {
  { "a misspelt field", "capacity =", "capcity =", "unknown field 'capcity' (did you mean 'capacity'?)" },
  { "a misspelt survey field", "sigma =", "sgima =", "did you mean 'sigma'", "surveys[1]" },
  {
    "a misspelt parameter in a variant",
    "{ target = 1.4 }",
    "{ traget = 1.4 }",
    "no parameter 'traget' (did you mean 'target'?)",
  },
  { "a misspelt parameter in a rule", "/ p.target", "/ p.targit", "no parameter 'targit'", "replicate 1, year 2026" },
  { "a misspelt indicator", "now.tac * now.level /", "now.tac * now.levle /", "did you mean 'level'" },
  { "an undefined global", "return tac * now.level", "return tca * now.level", "'tca' is not defined" },
  { "a value out of range", "rho = 0.3", "rho = 1.3", "process_error.rho must be", "not 1.3" },
  { "a negative biomass", "biomass = 90715", "biomass = -1", "biomass must be a number above 0" },
  { "a year outside the run", "year = 2044 }", "year = 2050 }", "2050", "2025 to 2044" },
  { "a run that ends before it starts", "last_year = 2044", "last_year = 2020", "starts in 2025" },
  { "a gap in the decided TACs", "[2025] = 6000", "[2026] = 6000", "no value for 2025" },
  { "a reference period without data", '"2021-2023"', '"2001-2003"', "(2001-2003) has no data", "covers 2021-2024" },
  { "a reference period beyond the lag", '"2021-2023"', '"2021-2025"', "includes 2025", "only up to 2024" },
  { "an unknown survey", "years = 3,", 'years = 3, surveys = { "trwal" },', "did you mean 'trawl'" },
  { "a repeated procedure", '"cautious"', '"target"', "repeats the name 'target'" },
  { "a repeated statistic", '"final"', '"catch"', "repeats the name 'catch'" },
  { "a rule that returns nil", "    return tac\n", "\n", "the rule returned nil", "procedure 'target'", line = 29 },
  { "a rule that returns NaN", "return tac\n", "return 0 / 0\n", "the rule returned NaN", "trial 'base'", line = 29 },
  { "a rule that returns text", "return tac\n", 'return "5"\n', 'returned "5"', line = 29 },
  { "a rule that raises an error", "return tac\n", 'error("no data")\n', "no data", "year 2026" },
  { "a rule that writes a global", "local tac =", "tac =", "sets the global 'tac'", "now.memory" },
  { "a rule that writes through _G", "local tac =", "_G.x = 1 local tac =", "sets the global 'x'" },
  { "a rule that writes an upvalue", "local tac =", "stat = now.tac local tac =", "changes 'stat'", "now.memory" },
  { "a rule that writes a parameter", "return tac * now.level", "p.target = 2 return tac", "changes 'p'" },
  { "a rule that adds to `now`", "local tac =", "now.last = 1 local tac =", "now.memory.last" },
  { "limits in the wrong order", "now.tac * 1.2", "0", "not the lowest and then the highest", line = 36 },
}

describe("a script stops, with nothing written, for", function()
  for _, mistake in ipairs(mistakes) do
    it(mistake[1], function()
      local script, line = edited(mistake[2], mistake[3])
      local run = support.run_script(script, { "--replicates", "100" })
      assert.equal(1, run.status)
      support.contains(run.stderr, ("error: script.lua:%d: "):format(mistake.line or line), table.unpack(mistake, 4))
      assert.equal("", run.stdout)
      assert.is_false(support.exists(run.folder .. "/results"))
    end)
  end
end)

describe("the command line", function()
  it("names the same failing replicate for any number of threads", function()
    local script = edited("local tac =", "if math.random() < 0.001 then return end local tac =")
    local one = support.run_script(script, { "--threads", "1" })
    support.contains(one.stderr, "replicate")
    assert.equal(one.stderr, support.run_script(script, { "--threads", "7" }).stderr)
  end)

  it("shows what Lua's own warn says", function()
    assert.equal("low stock\n", support.run_script('warn("@on") warn("low ", "stock")').stderr)
  end)

  it("has a version, help, and status 2 for wrong usage", function()
    assert.matches("^shoal %d+%.%d+%.%d+\n$", support.shoal({ "--version" }).stdout)
    support.contains(support.shoal({ "run", "--help" }).stdout, "--replicates")
    assert.equal(2, support.shoal({ "run", "a.lua", "--threads", "0" }).status)
    support.contains(support.shoal({ "a.lua" }).stderr, "write: shoal run a.lua")
    support.contains(support.run_script(source, {}, "SHOAL_SIMD=wide").stderr, "scalar, avx2 or avx512, not 'wide'")
  end)
end)
