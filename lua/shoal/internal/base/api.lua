-- What a public file is made of: a function with its declaration, or a namespace of them.
local namespace = require "shoal.internal.base.namespace"
local registry = require "shoal.internal.base.registry"

local api = {}

---A declaration with exactly one of `run` and `unchecked`.
---@class shoal.Definition: shoal.Declaration
---@field run? function given the checked fields, or each checked argument, and then the `shoal.At` of the call
---@field unchecked? function given the call's arguments as they are, which it checks itself
---@field ignores_surplus? boolean whether arguments beyond those declared are dropped, as Lua does, and not refused

---@param definition shoal.Definition
---@return function
function api.define(definition)
  local run, unchecked = definition.run, definition.unchecked
  definition.run, definition.unchecked = nil, nil
  local declaration = registry.declare(definition)
  if unchecked then
    return unchecked
  elseif declaration.arguments then
    return function(...)
      local count = declaration.ignores_surplus and #declaration.arguments or select("#", ...)
      local checked = table.pack(declaration:check_arguments(table.unpack({ ... }, 1, count)))
      checked[checked.n + 1] = declaration:at()
      return run(table.unpack(checked, 1, checked.n + 1))
    end
  end
  return function(input)
    return run(declaration:check(input), declaration:at())
  end
end

---@param name string the module's name
---@param members table a list of the names of its submodules; and by name, definitions or plain values
---@return table
function api.namespace(name, members)
  local given = {}
  for key, member in pairs(members) do
    if type(key) == "string" and type(member) == "table" then
      member.name = name .. "." .. key
      given[key] = api.define(member)
    elseif type(key) == "string" then
      given[key] = member
    end
  end
  return namespace.new(name, table.move(members, 1, #members, 1, {}), given)
end

return api
