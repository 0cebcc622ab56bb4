-- The fenced blocks of the manual's pages.
local support = require "support"

local manual = {}

-- The blocks in one language. Other lines become blank, so that an error gives the line of the page.
function manual.code(page, language)
  local inside = false
  return (
    support.read(page):gsub("[^\n]+", function(line)
      local was_inside = inside
      inside = line == "```" .. language or inside and line ~= "```"
      return was_inside and inside and line or ""
    end)
  )
end

-- Writes a page's Lua as a script in a new folder, beside each block that opens with "```csv NAME".
function manual.script(page, name)
  local folder = support.folder()
  for file, content in support.read(page):gmatch("```csv (%S+)\n(.-)```") do
    support.write(folder .. "/" .. file, content)
  end
  return support.write(folder .. "/" .. name, manual.code(page, "lua")), folder
end

-- Runs the tutorial's script as its reader would.
function manual.run_tutorial()
  local _, folder = manual.script("docs/start/tutorial.md", "study.lua")
  return support.shoal({ "run", "study.lua" }, { folder = folder })
end

return manual
