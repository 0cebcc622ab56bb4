-- shoal new DIR [--from NAME]
local bundle = require "shoal.internal.cli.bundle"
local tables = require "shoal.internal.base.tables"
local templates = require "shoal.internal.cli.new.templates"
local text_table = require "shoal.internal.base.text_table"
local write = require "shoal.internal.cli.new.write"

---@type shoal.Command
local new = { summary = "Start a study in a folder, or copy a bundled study or recipe there. Overwrites nothing." }

local name_width = 28

function new.define(command)
  command:mutex(
    command:argument("folder", "Where to write run.lua and its data. It is made if need be."):args("?"),
    command:flag("--list", "List the bundled studies and recipes.")
  )
  command:option("--from", "The study or recipe to copy (default: starter)."):argname("NAME")
end

---@param options table
---@return string?
function new.misuse(options)
  if options.list and options.from then
    return "--list takes no --from"
  elseif not options.list and (options.folder or "") == "" then
    return "give a folder, as in 'shoal new my_study'"
  end
end

local function list()
  local kind
  for _, template in ipairs(templates.all()) do
    if template.kind ~= kind then
      kind = template.kind
      print(kind == "study" and "Studies:" or "\nRecipes:")
    end
    local summary = text_table.wrap(templates.summary(template), math.max(20, text_table.width() - name_width - 1))
    local name = text_table.pad("  " .. template.name, name_width, "left")
    print(name .. " " .. summary:gsub("\n", "\n" .. (" "):rep(name_width + 1)))
  end
  print("\nCopy one with: shoal new DIR --from NAME")
end

-- A path as it must be typed after `shoal run`.
local function shell_word(path)
  path = path:gsub("^%-", "./-")
  return path:find("[^%w_./+-]") and "'" .. path:gsub("'", "'\\''") .. "'" or path
end

local function copy(folder, name)
  local contents = templates.files(templates.named(name))
  write(folder, contents)
  local others = tables.filter(tables.keys(contents), function(file)
    return file ~= "run.lua"
  end)
  local beside = #others > 3 and #others .. " other files" or table.concat(others, ", ")
  print(("Wrote %s/run.lua%s."):format(folder, beside == "" and "" or ", with " .. beside))
  print("Run it with: shoal run " .. shell_word(folder .. "/run.lua"))
end

function new.run(options)
  if options.list then
    list()
  else
    copy((options.folder:gsub("(.)/+$", "%1")), options.from or "starter")
  end
  local found, docs = pcall(bundle.folder, "docs")
  io.write(found and ("The manual is in %s\n"):format(docs) or "")
end

return new
