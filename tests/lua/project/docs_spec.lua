-- The Lua blocks of each page, joined in order, run as one script from the top of the project.
local manual = require "support.manual"
local support = require "support"

local pipe = assert(io.popen("ls README.md docs/*/*.md"))
local pages = {}
for page in pipe:lines() do
  table.insert(pages, page)
end
pipe:close()

local function has_heading(page, anchor)
  for heading in ("\n" .. support.read(page)):gmatch("\n#+ ([^\n]+)") do
    if heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-") == anchor then
      return true
    end
  end
end

for _, page in ipairs(pages) do
  describe(page, function()
    local text = support.read(page)

    it("has code that runs", function()
      local script = manual.script(page, page:match("[^/]*$"))
      local run = support.shoal({ "run", script, "--out", support.folder() }, { folder = support.project })
      assert.equal(0, run.status, run.stderr)
    end)

    it("links to files and headings that exist", function()
      for target, anchor in text:gmatch("%]%(([^)#]*)#?([^)]*)%)") do
        if not target:find("^https?:") then
          local path = target == "" and page or (page:match("^.*/") or "") .. target
          assert(support.exists(path) and (anchor == "" or has_heading(path, anchor)), target .. "#" .. anchor)
        end
      end
    end)

    it("is listed in the README", function()
      assert(page == "README.md" or support.read("README.md"):find("(" .. page .. ")", 1, true))
    end)
  end)
end

describe("the tutorial", function()
  it("prints each line that it shows, and its results verify", function()
    local run = manual.run_tutorial()
    for line in manual.code("docs/start/tutorial.md", "text"):gmatch("[^\n]+") do
      support.contains(run.stdout, line)
    end
    assert.equal(0, support.shoal({ "verify", "results/study" }, { folder = run.folder }).status)
  end)
end)
