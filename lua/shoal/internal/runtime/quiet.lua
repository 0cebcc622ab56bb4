-- Runs a script for its results alone.
local script = require "shoal.internal.runtime.script"
local system = require "shoal.native.system"

local quiet = {}

---Calls a function with standard output discarded.
---@param action function
---@param ... any
---@return boolean succeeded
---@return any result or the error's message
function quiet.call(action, ...)
  local saved = system.discard_output()
  local succeeded, result = xpcall(action, script.explain, ...)
  system.restore_output(saved)
  return succeeded, result
end

return quiet
