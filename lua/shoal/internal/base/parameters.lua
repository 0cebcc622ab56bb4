-- `p`: a procedure's parameters as its functions see them.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"

local parameters = {}

local strict = {
  __name = "table",
  __index = function(known, name)
    errors.raise("there is no parameter %s", errors.unknown(name, tables.keys(known)))
  end,
  __newindex = function(_, name)
    errors.raise("cannot set the parameter '%s': keep a value from year to year in now.memory", tostring(name))
  end,
}

---Makes reading an undeclared parameter an error.
---@param known table<string, any>
---@return table<string, any> known
function parameters.make_strict(known)
  return setmetatable(known, strict)
end

return parameters
