-- shoal verify DIR
local run = require "shoal.internal.cli.commands.run"

---@type shoal.Command
local verify = { summary = "Run a saved analysis again, and say whether its tables are the same. Writes nothing." }

function verify.define(command)
  command:argument("folder", "A folder with a run.json. This runs the script that it names.")
  command:option("--from", "The folder that the script was run from, if the results have moved."):argname("DIR")
  run.define_threads(command)
end

function verify.run(options)
  return require "shoal.internal.cli.verification"(options.folder, options.from, options.threads) and 0 or 1
end

return verify
