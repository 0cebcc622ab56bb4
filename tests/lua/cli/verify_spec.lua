local json = require "shoal.internal.base.json"
local support = require "support"

local script = [[
local shoal = require "shoal"
local catch = shoal.read.series(shoal.path("catch.csv")).catch
local stock = shoal.model.production {
  start_year = 2025, biomass = require "biomass", growth_rate = 0.2, capacity = 500, process_error = { sd = 20 }, tac = catch,
}
stock:save("model.json")
local closed = shoal.procedures.constant_catch:with { parameters = { catch = tonumber(os.getenv("CATCH") or arg[1]) } }
local final = shoal.statistic.value { name = "final", of = "biomass", year = 2030 }
local design = { trials = { stock }, procedures = { closed }, statistics = { final }, last_year = 2030 }
local tuned = shoal.tune(design, { parameter = "catch", between = { 0, 90 }, statistic = final, target = 150 })
design.procedures = { closed, tuned:with { name = "tuned" } }
local results = shoal.evaluate(design)
results:print()
results:save { subfolder = "first" }
]]

local function study(ending)
  local folder = support.folder()
  support.write(folder .. "/script.lua", script .. (ending or ""))
  support.write(folder .. "/catch.csv", "year,catch\n2024,10\n")
  support.write(folder .. "/biomass.lua", "return 200")
  return folder
end

local function saved()
  local folder = study()
  local run = support.shoal(
    { "run", "script.lua", "--out", "a/b", "--seed", "5", "--replicates", "50", "--", "7" },
    { folder = folder }
  )
  assert.equal(0, run.status, run.stderr)
  os.remove(folder .. "/model.json")
  return folder
end

local function verify(folder, prefix, ...)
  local run = support.shoal({ "verify", folder .. "/a/b/first", ... }, { prefix = prefix })
  return run.stdout .. run.stderr, run.status
end

describe("shoal verify", function()
  it("confirms a run from any folder, with its options and arguments, and writes nothing", function()
    local folder = saved()
    local text, status = verify(folder)
    support.contains(text, "same     table statistics.csv", "Verified")
    assert.equal(0, status)
    assert.is_false(support.exists(folder .. "/model.json") or support.exists(folder .. "/results"))
  end)

  for _, case in ipairs {
    { "script.lua", script .. "-- a comment", "DIFFERS  script script.lua", "same     table statistics.csv" },
    { "biomass.lua", "return 201", "DIFFERS  module ./biomass.lua", "DIFFERS  table trajectories.csv: first in row 2" },
    { "catch.csv", "year,catch\n2024,11\n", "DIFFERS  data catch.csv: it has changed" },
    { "catch.csv", "year,catch\n2020,11\n", "DIFFERS  the new run: script.lua:4:" },
    { "a/b/first/statistics.csv", "edited", "DIFFERS  saved statistics.csv: it was changed after the run" },
    { "a/b/first/run.json", '{"format": "shoal-run", "format_version": 1}', "run.json is damaged" },
  } do
    it("fails with: " .. case[3], function()
      local folder = saved()
      support.write(folder .. "/" .. case[1], case[2])
      local text, status = verify(folder)
      support.contains(text, table.unpack(case, 3))
      assert.equal(1, status)
    end)
  end

  it("confirms a run that was saved in format version 1", function()
    local run = support.shoal { "verify", support.project .. "/tests/stored/run_v1/saved" }
    assert.equal(0, run.status, run.stdout .. run.stderr)
    support.contains(run.stdout, "same     table trajectories.csv")
  end)

  it("finds a table that differs though no file does", function()
    local text, status = verify(saved(), "CATCH=8")
    support.contains(
      text,
      "same     script",
      "DIFFERS  table statistics.csv: first in row 2",
      "saved: base,constant catch,final,"
    )
    assert.equal(1, status)
  end)

  local function edit_record(folder, edit)
    local path = folder .. "/a/b/first/run.json"
    local record = json.decode(support.read(path), path)
    edit(record)
    support.write(path, json.encode(record))
  end

  it("compares the tables that the record does not list", function()
    local folder = saved()
    edit_record(folder, function(record)
      record.outputs = {}
    end)
    support.write(folder .. "/a/b/first/notes.csv", "mine")
    local text, status = verify(folder, nil, "--threads", "1")
    support.contains(text, "same     table statistics.csv", "same     table statistics.md", "skipped  table notes.csv")
    assert.equal(0, status)
    support.write(folder .. "/a/b/first/statistics.csv", "edited")
    support.write(folder .. "/a/b/first/replicates.csv", "stale")
    os.remove(folder .. "/a/b/first/trajectories.csv")
    text, status = verify(folder)
    support.contains(
      text,
      "DIFFERS  table statistics.csv: first in row 1",
      "DIFFERS  table replicates.csv: the new run does not write it",
      "DIFFERS  table trajectories.csv: the new run writes it, but it was not saved"
    )
    assert.equal(1, status)
  end)

  it("holds the files of dofile and loadfile to the record, and those that a rule loads", function()
    local folder = study [[
      assert(dofile("one.lua") == 1 and loadfile("two.lua", "t", { x = 2 })() == 2 and not loadfile("none.lua"))
      design.procedures = { shoal.procedure { name = "loads", rule = function() return dofile("three.lua") end } }
      shoal.evaluate(design):save { subfolder = "second" }]]
    for name, value in pairs { one = 1, two = "x", three = 3 } do
      support.write(("%s/%s.lua"):format(folder, name), "return " .. value)
    end
    local run = support.shoal(
      { "run", "script.lua", "--out", "a", "--replicates", "40", "--", "7" },
      { folder = folder }
    )
    assert.equal(0, run.status, run.stderr)
    support.write(folder .. "/one.lua", "return 1 -- edited")
    run = support.shoal { "verify", folder .. "/a/second" }
    support.contains(run.stdout, "DIFFERS  module one.lua", "same     module two.lua", "same     module three.lua")
    assert.equal(1, run.status)
  end)

  it("names another version, and does not blame it for the inputs that it could not record", function()
    local folder = saved()
    assert.is_nil(verify(folder):find("another version"))
    edit_record(folder, function(record)
      record.shoal_version = "0.1.0"
      table.remove(record.inputs)
    end)
    local text, status = verify(folder)
    support.contains(text, "another version, Shoal 0.1.0", "docs/start/corrections.md", "skipped  module")
    assert.equal(0, status)
  end)

  it("is told where the script is when the results have moved", function()
    local folder, moved = saved(), support.folder()
    assert(os.rename(folder .. "/a", moved .. "/a"))
    support.contains(verify(moved), "cannot find the script script.lua", "--from")
    assert.equal(0, select(2, verify(moved, nil, "--from", folder)))
  end)
end)

describe("shoal check", function()
  local function check(ending)
    return support.shoal({ "check", "script.lua", "--replicates", "1000000", "--", "7" }, { folder = study(ending) })
  end

  it("describes each design without simulating or writing", function()
    local run = check()
    assert.equal(0, run.status, run.stderr)
    support.contains(
      run.stdout,
      "a tuning of catch",
      "script.lua:12: an evaluation",
      "2025-2030",
      "12000000 replicate-years",
      "No mistakes found"
    )
    assert.is_false(support.exists(run.folder .. "/model.json") or support.exists(run.folder .. "/results"))
  end)

  it("finds a mistake in a later design", function()
    local run = check "design.last_year = 2029 shoal.evaluate(design)"
    assert.equal(1, run.status)
    support.contains(run.stderr, "script.lua:8:", "2030")
  end)

  it("says where it had to stop", function()
    local run = check "print(results:rows()[1].estimate)"
    assert.equal(0, run.status)
    support.contains(run.stdout, "No mistakes up to script.lua:15,", "was not checked")
  end)
end)
