-- Keeps the warnings that a spec provokes off the terminal, and out of later specs.
local context = require "shoal.internal.base.context"

local quiet, saved = {}, {}

function quiet.start()
  saved = { context.warnings, context.holds_warnings }
  context.warnings, context.holds_warnings = {}, true
end

function quiet.stop()
  context.warnings, context.holds_warnings = saved[1], saved[2]
end

return quiet
