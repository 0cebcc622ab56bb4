-- Everything that a script can use, found by loading every module and walking `shoal`.
local registry = require "shoal.internal.base.registry"
local shoal = require "shoal"
local sources = require "shoal.internal.cli.sources"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---A declaration, or a library procedure, which has `procedure` in place of fields.
---@class shoal.Entry: shoal.Declaration
---@field procedure? shoal.Procedure
---@field comment? string the opening comment of a library procedure's file

---A namespace with its functions, or a kind of object with its methods.
---@class shoal.Group
---@field name string "shoal.model" or "results"
---@field summary string
---@field entries shoal.Entry[]
---@field class? string an object's LuaCATS class
---@field alias? string another name of that class
---@field makers? shoal.Entry[] the functions that return such an object
---@field outputs? shoal.Field[] what an object that no function returns holds

local catalogue = {
  namespaces = {}, ---@type shoal.Group[]
  objects = {}, ---@type shoal.Group[]
  entries = {}, ---@type shoal.Entry[]
  named = {}, ---@type table<string, shoal.Entry|shoal.Group>
  members = {}, ---@type table<any, string> the name of each public function and namespace
  undeclared = {}, ---@type string[] public functions and methods that lack a declaration
}

-- Kinds whose methods are not declared under the kind's own name.
local short_names = { ["set of results"] = "results", ["selectivity curve"] = "selectivity" }

---The name that a kind's methods are declared under.
---@param kind shoal.Kind
---@return string
function catalogue.object_name(kind)
  return short_names[kind.name] or (kind.name:gsub(" ", "_"))
end

local function class_of(name)
  return types.value((name:gsub("_", " "))).annotation
end

local function opening_comment(module)
  local comment = (sources[module] or ""):match("^(%-%-.-)\n[^-]") or (sources[module] or ""):match("^%-%-.*") or ""
  return (("\n" .. comment):gsub("\n%-%- ?", "\n"):match("^\n(.-)%s*$"))
end

local function first_sentence(text)
  text = text:match("^(.-)\n\n") or text
  text = text:gsub("%s+", " ")
  return text:match("^(.-[%l%d)]%.) %u") or text
end
catalogue.first_sentence = first_sentence

local function add(group, entry)
  table.insert(group.entries, entry)
  table.insert(catalogue.entries, entry)
  catalogue.named[entry.name] = entry
end

local function walk(name, namespace)
  local group = { name = name, summary = opening_comment(name):gsub("%s+", " "), entries = {} }
  table.insert(catalogue.namespaces, group)
  catalogue.named[name], catalogue.members[namespace] = group, name
  for key, member in pairs(namespace) do
    local path = name .. "." .. key
    if registry.declarations[path] then
      add(group, registry.declarations[path])
      catalogue.members[member] = path
    elseif (values.kind_of(member) or {}).name == "procedure" then
      local comment = opening_comment(path)
      add(group, { name = path, summary = first_sentence(comment), comment = comment, procedure = member })
    elseif type(member) == "table" and not values.kind_of(member) then
      walk(path, member)
    elseif type(member) ~= "string" then
      table.insert(catalogue.undeclared, path)
    end
  end
end

-- Every `:with` goes through Declaration:vary, so one description serves.
local function declare_with(kind)
  local name = catalogue.object_name(kind)
  registry.declare {
    name = name .. ":with",
    summary = ("A copy of the %s with some fields changed."):format(kind.name),
    arguments = {
      {
        "changes",
        types.map(types.name, types.anything, { description = "a table of the fields that made it" }),
        required = true,
        meaning = "Tables of named fields merge, anything else replaces the old value, and `false` removes it.",
      },
    },
    returns = class_of(kind.name),
  }
end

local function object(name, kind)
  if not catalogue.named[name] then
    local declared = registry.declarations[name] or {}
    local group =
      { name = name, entries = {}, class = class_of(name), summary = declared.summary, outputs = declared.outputs }
    group.alias = kind and class_of(kind.name) ~= group.class and class_of(kind.name) or nil
    group.noun = kind and kind.name or name:gsub("_", " ")
    catalogue.named[name] = group
    table.insert(catalogue.objects, group)
  end
  return catalogue.named[name]
end

local function add_kind(kind)
  local name = catalogue.object_name(kind)
  if kind.methods.with and not registry.declarations[name .. ":with"] then
    declare_with(kind)
  end
  for method in pairs(kind.methods) do
    object(name, kind)
    if not registry.declarations[name .. ":" .. method] then
      table.insert(catalogue.undeclared, name .. ":" .. method)
    end
  end
end

local function find_makers(group)
  group.makers = tables.filter(catalogue.entries, function(entry)
    local class = (entry.returns or ""):match("^([%w.]+)%f[,\0]") or false
    return (class == group.class or class == group.alias) and not entry.name:find("^" .. group.name .. ":")
  end)
  group.summary = group.summary or ("The methods of %s."):format(types.value(group.noun).description)
end

for module in pairs(package.preload) do
  if
    module:find("^shoal%.")
    and not module:find("^shoal%.internal%.cli%.help")
    and not module:find("^shoal%.internal%.cli%.prompt")
  then
    require(module)
  end
end
require "shoal.internal.cli.help.callbacks"

walk("shoal", shoal)
for _, kind in pairs(values.kinds()) do
  add_kind(kind)
end
for name, declaration in pairs(registry.declarations) do
  if name:find(":") then
    add(object(name:match("^[^:]+")), declaration)
  end
end
table.sort(catalogue.objects, function(a, b)
  return a.name < b.name
end)
for _, group in ipairs(catalogue.objects) do
  find_makers(group)
end

return catalogue
