-- shoal help [NAME]
local single_file = require "shoal.internal.runtime.single_file"

---@type shoal.Command
local help = { summary = "Describe a function, method, procedure or field. Without a name, list them." }

function help.define(command)
  command:argument("name", "Such as evaluate, model.production, results:save or steepness."):args("?")
  command:mutex(
    command:flag("--source", "Print a library procedure's file, to copy and change."),
    command:flag("--stubs", "Print LuaCATS definitions, for an editor."),
    command:option("--pages", "Write the reference as Markdown pages into this folder."):argname("DIR")
  )
end

local function write_pages(folder)
  for name, text in pairs(require "shoal.internal.cli.help.pages"()) do
    single_file.write(folder .. "/" .. name, text)
  end
end

function help.run(options)
  if options.name and (options.stubs or options.pages) then
    error("--stubs and --pages cover all of Shoal, so they take no name", 0)
  elseif options.pages then
    write_pages(options.pages)
  elseif options.stubs then
    io.write(require "shoal.internal.cli.help.stubs"())
  else
    io.write(require("shoal.internal.cli.help")[options.source and "source" or "text"](options.name))
  end
end

return help
