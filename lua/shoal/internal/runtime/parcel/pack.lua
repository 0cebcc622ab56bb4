-- Packs Lua data, functions and their upvalues included, into a string that another Lua state can unpack.
-- Shoal's modules and the standard libraries travel by name. What cannot travel fails only if it is used.
local environment = require "shoal.internal.runtime.environment"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local next, pack = environment.plain.next, string.pack

local function is_object(value)
  return type(value) == "table" or type(value) == "function" or type(value) == "userdata"
end

local function is_c_function(value)
  return type(value) == "function" and debug.getinfo(value, "S").what == "C"
end

local function travels_by_name(name)
  return environment.libraries[name]
    or name == "package"
    or name:find("^shoal%f[.\0]")
    or package.searchpath(name, package.cpath) -- a module written in C
end

-- What the other state can find for itself: each object's code, as its module or a member of it.
local function find_named()
  local named = {}
  for _, name in ipairs(tables.filter(tables.keys(package.loaded), travels_by_name)) do
    local module = package.loaded[name]
    if is_object(module) then
      named[module] = pack("c1s4", "m", name)
    end
    for key, member in next, environment.libraries[name] or type(module) == "table" and module or {} do
      if type(key) == "string" and is_object(member) then
        named[member] = named[member] or pack("c1s4s4", "k", name, key)
      end
    end
  end
  named[_G] = "G"
  return named
end

-- What scripts have added to the globals and the standard libraries.
local function find_additions()
  local additions = {}
  for library, original in pairs(environment.libraries) do
    local current = package.loaded[library]
    for _, key in ipairs(tables.keys(current)) do
      if type(key) == "string" and current[key] ~= original[key] then
        table.insert(additions, { library = library, key = key, value = current[key] })
      end
    end
  end
  return additions
end

local Packer = {}
Packer.__index = Packer

function Packer:put(...)
  self.parts[#self.parts + 1] = pack(...)
end

function Packer:entries(map)
  for key, item in next, map do
    self:value(key)
    self:value(item)
  end
  self:value(nil)
end

-- A global travels only if some function's code mentions its name.
function Packer:note_globals(code)
  for _, addition in ipairs(self.additions) do
    if not addition.wanted and code:find(addition.key, 1, true) then
      addition.wanted = true
      table.insert(self.wanted, addition)
    end
  end
end

function Packer:closure(callback)
  local code = string.dump(callback)
  self:put("c1s4", "F", code)
  if debug.getinfo(callback, "S").source:sub(1, 8) ~= "=[shoal]" then
    self:note_globals(code)
  end
  for index = 1, debug.getinfo(callback, "u").nups do
    local cell = debug.upvalueid(callback, index)
    local owner = self.upvalues[cell]
    self:put("i4i4", owner and owner.id or 0, owner and owner.index or 0)
    if not owner then
      self.upvalues[cell] = { id = self.ids[callback], index = index }
      self:value((select(2, debug.getupvalue(callback, index))))
    end
  end
end

local number_formats, longest_series = { integer = "j", float = "n" }, 1000

-- A short table of numbers, such as a member's past, goes in one piece, which is much quicker to unpack.
function Packer:series(map)
  local flat, formats, count = {}, {}, 0
  for key, item in next, map do
    if type(key) ~= "number" or type(item) ~= "number" or count == 2 * longest_series then
      return false
    end
    flat[count + 1], formats[count + 1] = key, number_formats[math.type(key)]
    flat[count + 2], formats[count + 2] = item, number_formats[math.type(item)]
    count = count + 2
  end
  local format = table.concat(formats)
  self:put("c1s4s4", "N", format, pack(format, table.unpack(flat)))
  return true
end

function Packer:table(map)
  local metatable = debug.getmetatable(map)
  if metatable or not self:series(map) then
    self:put("c1", "T")
    self:entries(map)
    self:value(metatable)
  end
end

function Packer:object(object)
  self.count = self.count + 1
  self.ids[object] = self.count
  local kind = values.kind_of(object)
  if kind then
    self:put("c1s4s4", "V", kind.name, kind.module)
    self:entries(values.fields(object))
    self:entries(values.private(object))
  elseif values.fields(object) ~= object then
    self:put("c1", "W")
    self:entries(values.fields(object))
  elseif type(object) == "table" then
    self:table(object)
  elseif type(object) == "function" and not is_c_function(object) then
    self:closure(object)
  else
    self:put("c1s4", "X", io.type(object) and "open file" or type(object))
  end
end

function Packer:value(value)
  if value == nil or type(value) == "boolean" then
    self:put("c1", value == nil and "n" or value and "t" or "f")
  elseif type(value) == "number" then
    self:put(math.type(value) == "integer" and "c1j" or "c1n", math.type(value) == "integer" and "i" or "d", value)
  elseif type(value) == "string" then
    self:put("c1s4", "s", value)
  elseif self.named[value] then
    table.insert(self.parts, self.named[value])
  elseif self.ids[value] then
    self:put("c1i4", "r", self.ids[value])
  else
    self:object(value)
  end
end

---@param root any
---@return string parcel
return function(root)
  local packer = { parts = {}, ids = {}, count = 0, upvalues = {}, wanted = {} }
  packer.named, packer.additions = find_named(), find_additions()
  setmetatable(packer, Packer):put("s4s4", package.path, package.cpath)
  packer:value(root)
  for _, addition in ipairs(packer.wanted) do -- the list grows as their functions are packed
    packer:value(addition.library)
    packer:value(addition.key)
    packer:value(addition.value)
  end
  packer:value(nil)
  return table.concat(packer.parts)
end
