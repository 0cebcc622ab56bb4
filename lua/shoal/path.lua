local errors = require "shoal.internal.base.errors"
local registry = require "shoal.internal.base.registry"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.path",
  summary = "The path of a file beside the calling script, so that a study runs from any folder.",
  arguments = { { "relative", types.text, required = true, meaning = "A path from the script's folder." } },
  returns = "string",
}

---@param relative string
---@return string
return function(relative)
  declaration:check_arguments(relative)
  if relative:sub(1, 1) == "/" then
    return relative
  end
  return ((errors.place().file or ""):match("^.*/") or "") .. relative
end
