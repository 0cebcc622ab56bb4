-- The field registry. Each public function declares its fields once; validation and the reference come from that.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local registry = {}

---@class shoal.Declaration
---@field name string "shoal.model.production", or "results:save" for a method
---@field summary string
---@field fields? shoal.Field[] of the one table that the function takes
---@field arguments? shoal.Field[] when it takes positional arguments instead
---@field returns? string the LuaCATS type of the result
---@field outputs? shoal.Field[] what a script can read from the result, beyond `fields`
local Declaration = {}
Declaration.__index = Declaration

---@type table<string, shoal.Declaration>
registry.declarations = {}

---@param declaration shoal.Declaration
---@return shoal.Declaration
function registry.declare(declaration)
  assert(declaration.summary, declaration.name .. " needs a summary")
  declaration.record = types.record(declaration.fields or declaration.arguments or {})
  registry.declarations[declaration.name] = setmetatable(declaration, Declaration)
  return declaration
end

---Checks and varies the fields of a value that a floor makes. The public file declares the same fields.
---@param name string of the public function, for messages
---@param fields shoal.Field[]
---@return shoal.Declaration
function registry.schema(name, fields)
  return setmetatable({ name = name, fields = fields, record = types.record(fields) }, Declaration)
end

---The location of a field, for `types.fail`.
---@param ... any the keys that lead to it
---@return shoal.At
function Declaration:at(...)
  return types.inside({ owner = self.name }, ...)
end

---Checks the function's one table. Returns a plain copy with the defaults filled in.
---@param input any
---@return table
function Declaration:check(input)
  return self.record.check(input == nil and {} or input, self:at())
end

---Checks positional arguments and returns their plain copies.
---@param ... any
---@return any ...
function Declaration:check_arguments(...)
  local given, checked = table.pack(...), {}
  if given.n > #self.arguments then
    errors.raise("%s: takes %d argument(s) but was given %d", self.name, #self.arguments, given.n)
  end
  for index, argument in ipairs(self.arguments) do
    checked[index] = types.check_field(argument, given[index], self:at())
  end
  return table.unpack(checked, 1, #self.arguments)
end

local merged

-- Moves one field from `changes` into `result`. A change by one name replaces the value under any.
local function merge_field(field, old, changes, result)
  local names, before = types.names_of(field), nil
  local changed = tables.filter(names, function(name)
    return changes[name] ~= nil
  end)
  for _, name in ipairs(changed[1] and names or {}) do
    result[name] = nil
    if old[name] ~= nil then
      before = old[name]
    end
  end
  for _, name in ipairs(changed) do
    result[name], changes[name] = merged(field[2], before, changes[name]), nil
  end
end

function merged(field_type, old, new)
  local function merges(value)
    local picked = field_type.pick and field_type.pick(value) or field_type
    return value ~= nil and picked.merges and picked.matches(value)
  end
  if new == false and not field_type.matches(false) then
    return nil
  elseif field_type.vary and old ~= nil then
    return field_type.vary(old, new, merged)
  elseif not (merges(old) and merges(new)) then
    return new
  end
  local result = tables.merge(old)
  local record = field_type.pick and field_type.pick(new) or field_type
  local changes = tables.merge(values.fields(new))
  for _, field in ipairs(record.fields or {}) do
    if field.older_names or changes[field[1]] ~= nil then
      merge_field(field, old, changes, result)
    end
  end
  for key, value in pairs(changes) do
    result[key] = value
  end
  return result
end

---The input for a `:with` variant. Tables of named fields merge into the old ones, anything else replaces
---the old value, and `false` removes it.
---@param input table what the original was made from
---@param changes any
---@return table
function Declaration:vary(input, changes)
  if not self.record.matches(changes) then
    errors.raise("%s: :with takes a table of the fields to change, not %s", self.name, errors.show(changes))
  end
  return merged(self.record, input, changes)
end

return registry
