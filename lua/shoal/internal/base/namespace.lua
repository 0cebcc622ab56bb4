-- Tables such as `shoal` and `shoal.model`: members load on first use and a misspelt one is an error.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"

local namespace = {}

---@param name string the module's name
---@param submodules string[] members that are the modules `name.member`
---@param members? table<string, any> members given directly
---@return table
function namespace.new(name, submodules, members)
  local loaded = members or {}
  local is_submodule = tables.set(submodules)
  local names = tables.join(tables.keys(loaded), submodules)
  table.sort(names)

  setmetatable(loaded, {
    __index = function(_, key)
      if not is_submodule[key] then
        errors.raise("%s has no %s", name, errors.unknown(key, names))
      end
      loaded[key] = require(name .. "." .. key)
      return loaded[key]
    end,
  })
  return setmetatable({}, {
    __name = "namespace",
    __index = loaded,
    __call = function()
      errors.raise("%s is not a function. It holds: %s", name, table.concat(names, ", "))
    end,
    __newindex = function(_, key)
      errors.raise("%s.%s cannot be changed", name, tostring(key))
    end,
    __next = function(_, key)
      local following =
        names[key == nil and 1 or (tables.find(names, key) or errors.raise("invalid key to 'next'")) + 1]
      return following, following and loaded[following]
    end,
    __rawget = function(_, key)
      return tables.find(names, key) and loaded[key]
    end,
    __pairs = function()
      local index = 0
      return function()
        index = index + 1
        return names[index], names[index] and loaded[names[index]]
      end
    end,
  })
end

return namespace
