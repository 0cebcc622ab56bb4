-- Builds a namespace of plain functions that each take one table.
local namespace = require "shoal.internal.base.namespace"
local registry = require "shoal.internal.base.registry"

---@class shoal.Function
---@field summary string
---@field fields shoal.Field[]
---@field returns string
---@field outputs? shoal.Field[]
---@field run fun(fields: table, at: shoal.At): any

---@param name string
---@param definitions table<string, shoal.Function>
---@return table
return function(name, definitions)
  local members = {}
  for member, definition in pairs(definitions) do
    local run = definition.run
    definition.name, definition.run = name .. "." .. member, nil
    local declaration = registry.declare(definition)
    members[member] = function(input)
      return run(declaration:check(input), declaration:at())
    end
  end
  return namespace.new(name, {}, members)
end
