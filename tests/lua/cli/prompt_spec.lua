local support = require "support"

-- Types the lines at the prompt, after any script. Errors and notes appear in their place among the values.
local function transcript(lines, script, options)
  local folder = support.folder()
  support.write(folder .. "/typed", lines)
  support.write(folder .. "/script.lua", script or "")
  local command = "cd %s && %s prompt %s %s <typed 2>&1"
  local pipe = assert(
    io.popen(
      command:format(
        support.quote(folder),
        support.quote(support.program),
        script and "script.lua" or "",
        options or ""
      )
    )
  )
  local text = pipe:read("a")
  assert(pipe:close(), text)
  return text
end

local stock = [[
stock = shoal.model.production {
  start_year = 2025, biomass = 500, growth_rate = 0.4, capacity = 1000, tac = { [2024] = 100 },
}
]]

describe("shoal prompt", function()
  it("prints the values of expressions, and nothing for statements", function()
    assert.equal(
      '3\n0.25\n"a"\nnil\n{ 1, 2, a = { true } }\n',
      transcript('x = 1\nx + 2\n1 / 4\n\n"a", nil\n{ 1, 2, a = { true } }\n')
    )
  end)

  it("prints tables by year down the page", function()
    assert.equal("2023  8212\n2024  0.5\n", transcript("{ [2024] = 0.5, [2023] = 8212 }"))
    assert.equal(
      "      fall  spring\n2023     1\n2024   2.5      30\n",
      transcript("{ fall = { [2023] = 1, [2024] = 2.5 }, spring = { [2024] = 30 } }")
    )
    assert.equal("      1   2\n2023  5  60\n2024  7   8\n", transcript("{ [2023] = { 5, 60 }, [2024] = { 7, 8 } }"))
  end)

  it("cuts short a long table and one that holds itself", function()
    support.contains(transcript("t = {} for i = 1, 250 do t[i] = -i end\nt"), "100  -100\n... and 150 more rows\n")
    support.contains(transcript("t = {} t.a = t t.b = t\nt"), "a  { a = {", "... }")
  end)

  it("continues unfinished lines", function()
    assert.equal("6\n3\n", transcript("function twice(x)\nreturn 2 * x\nend\ntwice(\n3)\n1 +\n2\n"))
    assert.equal("error: 'end' expected near <eof>\n", transcript("if true then\n"))
  end)

  it("goes on after an error", function()
    assert.equal(
      "error: 'totl' is not defined (did you mean 'total'?)\nerror: unexpected symbol near ')'\nerror: no\n5\n",
      transcript('total = 5\ntotl\nx = )\nerror("no")\ntotal\n')
    )
  end)

  it("explains that a local lasts one line", function()
    assert.equal(
      "note: a `local` lasts only for the line it is typed on. Leave out `local` to keep the variable.\n"
        .. "error: 'quota' is not defined\n",
      transcript('local shoal = require "shoal"\nlocal quota = 1\nquota\n')
    )
  end)

  it("gives help by name, function or value", function()
    local expected = support.shoal({ "help", "evaluate" }).stdout
    assert.equal(expected:rep(3), transcript('help "evaluate"\nhelp(shoal.evaluate)\nshoal.evaluate\n'))
    support.contains(transcript(stock .. 'help(stock)\nhelp "evalute"'), "model:past", "did you mean 'evaluate'?")
  end)

  it("sums up a value, or prints it by its own method", function()
    support.contains(transcript(stock .. "stock"), "model 'base'\n  biomass  ", "\nmethods :assessment ")
    local design = stock
      .. [[
quota = 100
results = shoal.evaluate { trials = { stock }, last_year = 2030,
  procedures = { shoal.procedure { name = "steady", rule = function() return quota end } },
  statistics = { shoal.statistic.mean { name = "yield", of = "catch", years = "2025+" } } }
]]
    local printed = transcript(design .. "results", nil, "--replicates 3 --quiet")
    support.contains(printed, "steady", "yield", "100")
    assert.equal(transcript(design .. "results:print()", nil, "--replicates 3 --quiet"), printed)
  end)

  it("runs a script first, and keeps its variables", function()
    assert.equal('ran\n3\n"x"\n', transcript("a + b\narg[1]", 'local a = 1\nb = 2\nprint "ran" -- the end', "-- x"))
    assert.equal("error: script.lua:2: no\n1\n", transcript("a", 'local a = 1\nerror("no")\n'))
    assert.equal("2\n", transcript("b", "b = 2\nreturn b\n"))
  end)

  it("refuses a script that is not there", function()
    local run = support.shoal({ "prompt", "absent.lua" }, { prefix = "</dev/null" })
    assert.equal(1, run.status)
    support.contains(run.stderr, "cannot open absent.lua")
  end)

  it("saves results, which verify cannot repeat", function()
    local folder = support.folder()
    local design =
      "shoal.evaluate { trials = { stock }, procedures = { shoal.procedures.constant_catch }, last_year = 2026 }"
    transcript(stock .. design .. ":save()", nil, "--replicates 2 --out " .. support.quote(folder))
    support.contains(support.shoal({ "verify", folder }).stderr, "Results saved from the prompt cannot be verified")
  end)

  it("stops a calculation on Ctrl-C, and goes on", function()
    local interrupt = 'io.popen("kill -INT $PPID"):read("a") while true do end'
    assert.equal("error: interrupted\n2\n", transcript(interrupt .. "\n1 + 1\n"))
  end)
end)
