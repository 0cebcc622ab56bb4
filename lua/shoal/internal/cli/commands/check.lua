-- shoal check SCRIPT
local run = require "shoal.internal.cli.commands.run"

---@type shoal.Command
local check = { summary = "Check a script and describe its design, without simulating or writing anything." }

check.define = run.define

function check.run(options)
  require("shoal.internal.evaluation.checking").run(options)
end

return check
