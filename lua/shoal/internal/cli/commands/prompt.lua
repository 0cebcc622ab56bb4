-- shoal prompt [SCRIPT]
local run = require "shoal.internal.cli.commands.run"

---@type shoal.Command
local prompt = { summary = "Type Lua and see its values, with Shoal loaded." }

function prompt.define(command)
  command:argument("script", "A script to run first. Its top-level variables stay at hand."):args("?")
  run.define_settings(command)
end

function prompt.run(options)
  require("shoal.internal.cli.prompt").start(options.script, options.arguments)
end

return prompt
