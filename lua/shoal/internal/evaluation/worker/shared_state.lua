-- Keeps replicates apart. A callback that changed a global, an upvalue or a table behind one would pass
-- something from one replicate to the next, and results would depend on the order of the work.
local environment = require "shoal.internal.runtime.environment"
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

-- A read-only table is watched as the empty stand-in that it is.
local next, rawget = environment.plain.next, environment.plain.rawget

local shared_state = {}

local advice = "would leak between replicates. Use a `local` inside the function, "
  .. "or now.memory to keep a value from year to year"

---A stand-in for the globals that refuses every write.
---@return table
function shared_state.guard_globals()
  environment.make_strict()
  local guard = setmetatable({}, {
    __index = _G,
    __newindex = function(_, name)
      errors.raise("this sets the global '%s', which %s", tostring(name), advice)
    end,
  })
  rawset(_G, "_G", guard)
  return guard
end

---A module that a worker loaded for itself would lack what the script did to it, and would keep state of its own.
function shared_state.refuse_new_modules()
  rawset(package.searchers, 2, function(name)
    if package.searchpath(name, package.path) then
      errors.raise("a callback cannot load the module '%s': require it at the top of the script, as a `local`", name)
    end
  end)
end

local function same(a, b)
  return rawequal(a, b) or (a ~= a and b ~= b)
end

local function changed_key(map, copy)
  for _, side in ipairs { map, copy } do
    for key in next, side do
      if not same(rawget(map, key), copy[key]) then
        return key
      end
    end
  end
end

local function writes_to(line, name)
  local word = "%f[%w_.]" .. name:gsub("%p", "%%%0")
  local code = line:gsub("%-%-.*", ""):gsub("%b[]", ".item")
  return not code:find("local%s+" .. word)
    and (code:find(word .. "%s*=[^=]") or code:find(word .. "%.[%w_.]*%s*=[^=]") or code:find("table%.%a+%(" .. word))
end

-- The first line of the callbacks that looks like a write to `name`, or else where `owner` starts.
local function place_of_write(name, callbacks, owner)
  for _, callback in ipairs(tables.join({ owner }, callbacks)) do
    local place, number = errors.place_of(callback), 0
    local file <close> = place.file and io.open(place.file)
    local last = debug.getinfo(callback, "S").lastlinedefined
    for line in file and file:lines() or string.gmatch("", ".") do
      number = number + 1
      if number >= place.line and number <= last and writes_to(line, name) then
        return { file = place.file, line = number }
      end
    end
  end
  return errors.place_of(owner)
end

local Watcher = {}
Watcher.__index = Watcher

function Watcher:remember(map, name, owner)
  local copy = {}
  for key, item in next, map do
    copy[key] = item
  end
  table.insert(self.watched, { map = map, copy = copy, name = name, owner = owner })
end

function Watcher:visit_entries(map, name, owner)
  for key, item in next, map do
    self:visit(key, name, owner)
    self:visit(item, name, owner)
  end
end

function Watcher:visit_upvalues(callback)
  table.insert(self.callbacks, callback)
  for index = 1, debug.getinfo(callback, "u").nups do
    local name, held = debug.getupvalue(callback, index)
    table.insert(self.watched, { index = index, held = held, name = name, owner = callback })
    self:visit(held, name, callback)
  end
end

function Watcher:visit(value, name, owner)
  if not self.unseen[value] then
    return
  end
  self.unseen[value] = nil
  if type(value) == "table" then
    self:remember(value, name, owner)
    self:visit_entries(values.fields(value), name, owner) -- a procedure, say, holds the script's functions
    self:visit(debug.getmetatable(value), name, owner)
  elseif debug.getinfo(value, "S").source:sub(1, 8) ~= "=[shoal]" then
    self:visit_upvalues(value)
  end
end

function Watcher:check()
  for _, item in ipairs(self.watched) do
    local changed = item.map and changed_key(item.map, item.copy) ~= nil
    if changed or item.index and not same(select(2, debug.getupvalue(item.owner, item.index)), item.held) then
      local place = place_of_write(item.name, self.callbacks, item.owner)
      errors.raise_at(place, "this changes '%s', which belongs to the whole script and %s", item.name, advice)
    end
  end
end

---Remembers what the script's functions can reach, the standard libraries and Shoal's modules included.
---@param roots { name?: string, value: any, owner?: function }[] the first is a function
---@param copies table<any, true> the objects that belong to the script; it is used up
---@return fun() check stops if any of it has changed
function shared_state.watch(roots, copies)
  local watcher = setmetatable({ watched = {}, callbacks = {}, unseen = copies }, Watcher)
  for _, root in ipairs(roots) do
    watcher:visit(root.value, root.name, root.owner)
  end
  for name, module in pairs(package.loaded) do
    if type(module) == "table" then
      watcher:remember(module, name, roots[1].value)
    end
  end
  watcher:remember(_G, "_G", roots[1].value) -- the guard, which stands in for the globals
  return function()
    watcher:check()
  end
end

return shared_state
