-- An ensemble as its first member and what differs in each of the others, which is how it is saved.
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local differences = {}

local absent = { absent = true }

local function have_same_keys(first, second)
  return type(first) == "table" and type(second) == "table" and tables.same(tables.keys(first), tables.keys(second))
end

-- A list of numbers is kept whole, since a path costs more than a number.
local function has_parts(item)
  local key, value = next(item)
  return type(key) == "string" or type(value) == "table"
end

local function find_paths(items, path, found)
  local differs, is_divisible = false, type(items[1]) == "table" and has_parts(items[1])
  for _, item in ipairs(items) do
    if not tables.same(item, items[1]) then
      differs, is_divisible = true, is_divisible and have_same_keys(item, items[1])
    end
  end
  if differs and is_divisible then
    for _, key in ipairs(tables.keys(items[1])) do
      find_paths(tables.pluck(items, key), tables.join(path, { key }), found)
    end
  elseif differs then
    table.insert(found, { path = path, values = items })
  end
  return found
end

local function field_of(members, name)
  return tables.map(members, function(member)
    return member[name] == nil and absent or member[name]
  end)
end

local function same_value(first, second)
  return tables.same(values.fields(first), values.fields(second))
end

---The names of the fields in which the members differ.
---@param members table[] the fields of each
---@return string[]
function differences.fields(members)
  local names = {}
  for _, member in ipairs(members) do
    for _, fields in ipairs { member, members[1] } do
      for name in next, fields do
        names[name] = names[name] or not same_value(member[name], members[1][name]) or nil
      end
    end
  end
  return tables.keys(names)
end

---Where the members differ, with each one's value there. { absent = true } stands for a field that a member lacks.
---@param members table[] the fields of each, as plain data
---@return { path: any[], values: any[] }[]
function differences.find(members)
  local found = {}
  for _, name in ipairs(differences.fields(members)) do
    find_paths(field_of(members, name), { name }, found)
  end
  return found
end

local function replaced(data, path, depth, value)
  if depth > #path and tables.same(value, absent) then
    return nil
  elseif depth > #path then
    return value
  end
  local copy = tables.merge(type(data) == "table" and data or nil)
  copy[path[depth]] = replaced(copy[path[depth]], path, depth + 1, value)
  return copy
end

---One member's fields. They share with `first` whatever does not differ.
---@param first table
---@param found { path: any[], values: any[] }[]
---@param member integer
---@return table
function differences.restore(first, found, member)
  for _, difference in ipairs(found) do
    first = replaced(first, difference.path, 1, difference.values[member])
  end
  return first
end

return differences
