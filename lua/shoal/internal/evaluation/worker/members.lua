-- Calls, for each replicate of an ensemble, the function of its own member.
local tables = require "shoal.internal.base.tables"

local members = {}

-- A function that gives bind(item) for the running replicate's item. Each is bound once, when first needed.
local function binder(items, replicate, bind)
  local bound, count, where = {}, #items, replicate.where
  return function()
    local _, number = where()
    local item = items[(number - 1) % count + 1]
    bound[item] = bound[item] or bind(item)
    return bound[item]
  end
end

-- For a member whose curve is built in, beside others whose curve is a function.
local function unused()
  return 0
end

---@param callback table of one role, perhaps { members }
---@param replicate table<string, function>
---@param bind fun(callback: table, replicate: table): function
---@return function
function members.callback(callback, replicate, bind)
  if not callback.members then
    return bind(callback, replicate)
  end
  local own = binder(callback.members, replicate, function(item)
    return item.action and bind(item, replicate) or unused
  end)
  return function(...)
    return own()(...)
  end
end

-- A decision reads these only while it runs, so one can serve all the members that differ in nothing else.
local is_read_late = { catches = true, surveys = true }

local function differ_only_late(items)
  for _, item in ipairs(items) do
    for key, part in next, item do
      if part ~= items[1][key] and not is_read_late[key] then
        return false
      end
    end
  end
  return true
end

local function following_member(cell, replicate)
  local items, view = cell.members, tables.merge(cell)
  for key in next, is_read_late do
    view[key] = nil
  end
  return setmetatable(view, {
    __index = function(_, key)
      return is_read_late[key] and items[(select(2, replicate.where()) - 1) % #items + 1][key] or nil
    end,
  })
end

---@param cell table the worker's description of one procedure under one trial, perhaps with `members`
---@param replicate table<string, function>
---@param bind fun(cell: table, replicate: table): table as decision.bind
---@return table
function members.decision(cell, replicate, bind)
  if not cell.members then
    return bind(cell, replicate)
  end
  cell.counts = {}
  if differ_only_late(cell.members) then
    return bind(following_member(cell, replicate), replicate)
  end
  local used = {}
  local own = binder(cell.members, replicate, function(item)
    return bind(tables.merge(item, { procedure = cell.procedure, counts = cell.counts }), replicate)
  end)
  local decision = {}
  for _, role in ipairs { "first_rule", "rule", "limits", "held" } do
    decision[role] = function(...)
      local bound = own()
      used[bound] = true
      return (bound[role] or bound.rule)(...)
    end
  end
  function decision.forget()
    for bound in next, used do
      bound.forget()
    end
    used = {}
  end
  return decision
end

return members
