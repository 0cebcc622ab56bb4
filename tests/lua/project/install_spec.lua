-- Installs from the build folder that holds the program under test.
local support = require "support"

local quote = support.quote
local build = support.program:match("^(.*)/")

local function shell(format, ...)
  local pipe = assert(io.popen("(" .. format:format(...) .. ") 2>&1"))
  local output = pipe:read("a")
  assert(pipe:close(), output)
  return output
end

local function setting(name)
  return support.read(build .. "/CMakeCache.txt"):match("\n" .. name .. ":%u+=([^\n]*)")
end

-- Moved after installing, so that nothing can rest on the path that it was installed to.
local prefix = support.folder() .. "/moved here"
local first_prefix = support.folder()
shell("cmake --install %s --prefix %s && mv %s %s", quote(build), first_prefix, first_prefix, quote(prefix))

describe("the installed program", function()
  it("copies and runs the redfish study through a link, with the same table as the checkout's", function()
    local folder = support.folder()
    shell("ln -s %s %s/link", quote(prefix .. "/bin/shoal"), folder)
    local said = shell("cd %s && ./link new r --from redfish && ./link run r/run.lua --replicates 20", folder)
    support.contains(said, "moved here/share/shoal/docs")
    local run = support.shoal { "run", support.project .. "/scripts/studies/redfish/run.lua", "--replicates", 20 }
    local saved = "/results/run/statistics.csv"
    assert.equal(support.read(run.folder .. saved), support.read(folder .. saved))
  end)

  it("offers all that the checkout does", function()
    local installed = shell("%s new --list", quote(prefix .. "/bin/shoal"))
    assert.equal(support.shoal({ "new", "--list" }).stdout:match("^.*NAME"), installed:match("^.*NAME"))
  end)

  it("says what is missing when it is copied alone", function()
    local folder = support.folder()
    local said = shell("cd %s && cp %s . && ! ./shoal new study", folder, quote(prefix .. "/bin/shoal"))
    support.contains(said, "cannot find", "share/shoal/scripts")
  end)
end)

describe("the installed C library", function()
  local sanitizers = setting("SHOAL_SANITIZE")
  local flags = sanitizers == "" and "" or "-fsanitize=" .. sanitizers

  local function configure_and_build(source)
    local folder = support.folder()
    local options = ("-DCMAKE_PREFIX_PATH=%s -DCMAKE_C_COMPILER=%s"):format(quote(prefix), setting("CMAKE_C_COMPILER"))
    local command = "cmake -G Ninja -S %s -B %s %s -DCMAKE_C_FLAGS=%s && cmake --build %s"
    shell(command, quote(source), folder, options, quote(flags .. " -Wall -Werror"), folder)
    return folder
  end

  local function public_functions()
    local names = {}
    for name in shell("cat %s/include/shoal/*.h", quote(prefix)):gmatch("\n%a[^\n(]-(shoal_[%w_]+)%(") do
      table.insert(names, name)
    end
    return names
  end

  -- The linker is made to resolve every public function, so that the package cannot leave out a library.
  it("builds the example, which finds the stock's equilibrium", function()
    local names = public_functions()
    assert.is_true(#names > 15)
    local required = "-Wl,--require-defined=" .. table.concat(names, ",--require-defined=")
    local source = support.folder()
    shell("cp %s/share/shoal/docs/start/example/* %s", quote(prefix), source)
    shell(
      "echo %s >>%s/CMakeLists.txt",
      quote(('target_link_options(projection PRIVATE "%s")'):format(required)),
      source
    )
    local said = shell("%s/projection", configure_and_build(source))
    local median, lower, upper = said:match("median (%d+) t, 80%% between (%d+) and (%d+)")
    -- 0.4 B (1 - B / 100000) = 7500 at B = 75000. There B follows an AR(1) with rho = 0.8, so its sd is 1000 / 0.6.
    support.close(75000, tonumber(median), 0.005, "median")
    support.close(2 * 1.2816 * 1000 / 0.6, upper - lower, 0.08, "80% interval")
  end)

  it("has headers that each compile alone", function()
    local command =
      'for header in %s/shoal/*.h; do %s -std=c11 -Wall -Werror -fsyntax-only -I%s "$header" || exit; done'
    local include = quote(prefix .. "/include")
    assert.equal("", shell(command, include, setting("CMAKE_C_COMPILER"), include))
  end)
end)
