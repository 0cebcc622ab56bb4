local json = require "shoal.internal.base.json"
local native = require "shoal.native.files"
local output = require "shoal.internal.output.folder"
local support = require "support"
local system = require "shoal.native.system"

local function result(files)
  local outputs = {}
  for name, text in pairs(files) do
    outputs[name] = system.sha256(text)
  end
  files["run.json"] = json.encode { format = "shoal-run", outputs = outputs }
  return files
end

-- Every file's content, and every empty folder, by relative name.
local function contents(folder)
  local found = {}
  local pipe <close> = assert(io.popen("find " .. support.quote(folder) .. " -mindepth 1 '(' -type f -o -empty ')'"))
  for path in pipe:lines() do
    found[path:sub(#folder + 2)] = native.kind(path) == "file" and support.read(path) or "(folder)"
  end
  return found
end

local first = result { ["statistics.csv"] = "1", ["figures/old/a.svg"] = "a" }
local second = result { ["statistics.csv"] = "2", ["tables/b.csv"] = ("b"):rep(100000) }

describe("saving a result", function()
  local folder

  local function refused(files, ...)
    local before = contents(folder)
    support.fails(function()
      output.save(folder, files)
    end, ...)
    assert.same(before, contents(folder))
  end

  -- Saves the second result from another process, after the Lua statements `setup`.
  local function save_apart(setup, prefix)
    local source = [[
      local file = assert(io.open(arg[2]))
      local files = require("shoal.internal.base.json").decode(file:read("a"))
      require("shoal.internal.output.folder").save(arg[1], files)]]
    return support.run_script(
      setup .. source,
      { "--", folder, support.file("files.json", json.encode(second)) },
      prefix
    )
  end

  local function signal_at(owner, name, call, signal)
    local setup = [[
      local owner, calls = %s, 0
      local real = owner.%s
      rawset(owner, "%s", function(...)
        calls = calls + 1
        if calls == %d then io.popen("kill -%s $PPID"):close() end
        return real(...)
      end)]]
    return setup:format(owner, name, name, call, signal)
  end

  before_each(function()
    folder = support.folder() .. "/results/study"
    output.save(folder, first)
  end)

  it("makes the folders, replaces an earlier result and removes its stale files", function()
    assert.same(first, contents(folder))
    output.save(folder .. "/", second)
    assert.same(second, contents(folder))
  end)

  it("keeps the user's files, and stale ones that the user changed", function()
    support.write(folder .. "/notes.txt", "mine")
    support.write(folder .. "/figures/old/a.svg", "retouched")
    output.save(folder, second)
    assert.equal("mine", contents(folder)["notes.txt"])
    assert.equal("retouched", contents(folder)["figures/old/a.svg"])
  end)

  it("refuses to replace what it did not write", function()
    support.write(folder .. "/notes.txt", "mine")
    refused(result { ["notes.txt"] = "x" }, "notes.txt", "Shoal did not write it")
    refused(result { ["notes.txt/a.svg"] = "x" }, "notes.txt", "in the way")
    support.write(folder .. "/statistics.csv", "edited")
    refused(second, "statistics.csv", "has been changed")
    support.write(folder .. "/run.json", '{"format": "other"}')
    refused(result {}, "run.json", "Shoal did not write it")
  end)

  it("touches nothing outside the folder", function()
    local outside = support.write(folder .. "/../mine.txt", "mine")
    refused(result { ["../a.csv"] = "x" }, "not a name inside")
    support.write(folder .. "/run.json", result({ ["../mine.txt"] = "mine" })["run.json"])
    output.save(folder, result {})
    assert.equal("mine", support.read(outside))
  end)

  it("keeps the earlier result whichever move fails", function()
    local rename = os.rename
    finally(function()
      rawset(os, "rename", rename)
    end)
    for failing = 1, 6 do
      local calls = 0
      rawset(os, "rename", function(from, to)
        calls = calls + 1
        if calls == failing then
          return nil, "Input/output error"
        end
        return rename(from, to)
      end)
      refused(second, "Input/output error")
    end
  end)

  it("keeps the earlier result, and makes no folder, when there is no room", function()
    support.contains(save_apart("", "ulimit -f 20 &&").stderr, "tables/b.csv", "File too large")
    assert.same(first, contents(folder))
    local parent = support.folder()
    folder = parent .. "/a/b"
    assert.equal(1, save_apart("", "ulimit -f 20 &&").status)
    assert.same({}, contents(parent))
  end)

  it("keeps the earlier result when interrupted while writing", function()
    assert.not_equal(0, save_apart(signal_at('require "shoal.native.files"', "sync", 2, "TERM")).status)
    assert.same(first, contents(folder))
  end)

  it("finishes when interrupted while moving the files into place", function()
    save_apart(signal_at("os", "rename", 3, "TERM"))
    assert.same(second, contents(folder))
  end)

  it("recovers from a save that was killed at any move", function()
    for move = 1, 6 do
      assert.not_equal(0, save_apart(signal_at("os", "rename", move, "KILL")).status)
      output.save(folder, first)
      assert.same(first, contents(folder))
    end
  end)
end)
