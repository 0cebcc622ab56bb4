-- Groups of ages that share a value, and the parameters that they give rise to.
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local groups = {}

---@alias shoal.Groups "each"|"all"|shoal.Range[]|{ keys: table<integer, integer> }

local words = types.choice { "each", "all" }
local listed = types.list(types.range, { may_be_empty = true })
local keyed = types.record {
  {
    "keys",
    types.map(types.integer { min = 0 }, types.integer { min = 0 }, { description = "a table of keys by age" }),
    required = true,
    meaning = "By age. Ages with equal keys share a value, even between the catch and the surveys.",
  },
}

-- A type of its own, so that `:with` replaces groups whole.
groups.type = types.new {
  description = '"each", "all", a list of groups of ages such as { 1, "2-4", "5+" }, or { keys = ... }',
  annotation = '"each"|"all"|(integer|string|integer[])[]|{ keys: table<integer, integer> }',
  matches = function(value)
    return words.matches(value) or type(value) == "table"
  end,
  vary = function(_, new)
    return new
  end,
  convert = function(value, at)
    return (type(value) == "string" and words or value.keys and keyed or listed).check(value, at)
  end,
}

---Each age alone, but for the last two: the oldest age cannot be told apart from its numbers.
---@param ages integer[]
---@return shoal.Groups
function groups.last_two_together(ages)
  local list = { table.unpack(ages, 1, #ages - 2) }
  list[#list + 1] = { table.unpack(ages, math.max(#ages - 1, 1)) }
  return list
end

local function from_list(list, ages, owner, at)
  local known, ids = tables.set(ages), {}
  for _, range in ipairs(list) do
    local members = ranges.expand(range, ages[#ages])
    local present = tables.filter(members, function(age)
      return known[age]
    end)
    if not present[1] then
      types.fail(at, "has the group %s, but the ages are %s", ranges.describe(members), ranges.describe(ages))
    end
    for _, age in ipairs(present) do
      if ids[age] then
        types.fail(at, "has age %d in two groups", age)
      end
      ids[age] = ("%s %d"):format(owner, present[1])
    end
  end
  return ids
end

---By age, what identifies its group: a key, or else a text that no other owner has. An age in no group is absent.
---@param given shoal.Groups
---@param ages integer[]
---@param owner string
---@param at shoal.At
---@return table<integer, integer|string>
function groups.resolve(given, ages, owner, at)
  if type(given) == "string" then
    return from_list(given == "each" and ages or { ages }, ages, owner, at)
  elseif not given.keys then
    return from_list(given, ages, owner, at)
  end
  local ids = {}
  for _, age in ipairs(ages) do
    ids[age] = given.keys[age]
  end
  return ids
end

---Stops unless each of the ages is in a group.
---@param ids table<integer, integer|string>
---@param ages integer[]
---@param at shoal.At
function groups.check_covers(ids, ages, at)
  local lacking = tables.filter(ages, function(age)
    return not ids[age]
  end)
  if lacking[1] then
    types.fail(at, "leaves out %s", groups.describe(lacking))
  end
end

---@param ages integer[]
---@return string
function groups.describe(ages)
  return (ages[2] and "ages " or "age ") .. ranges.describe(ages)
end

---One element of a parameter.
---@class shoal.Shared
---@field key string names those that share it: "IBTS ages 1-2"
---@field users table<string, table<integer, true>> their ages, by owner

---The elements of one parameter, by the identity of their group.
---@alias shoal.Pool table<integer|string, shoal.Shared>

---The group's element. It exists only once something uses it, so that no parameter is left without a bearing.
---@param pool shoal.Pool
---@param id? integer|string
---@param owner string "" for the stock itself
---@param age? integer
---@return shoal.Shared?
function groups.share(pool, id, owner, age)
  if not id then
    return nil
  end
  local shared = pool[id] or { users = {} }
  pool[id], shared.users[owner] = shared, shared.users[owner] or {}
  if age then
    shared.users[owner][age] = true
  end
  return shared
end

---Gives each element its key, once all its users are known.
---@param pool shoal.Pool
function groups.name(pool)
  for _, shared in pairs(pool) do
    local parts = tables.map(tables.keys(shared.users), function(owner)
      local ages = tables.keys(shared.users[owner])
      return ages[1] and (owner == "" and "" or owner .. " ") .. groups.describe(ages) or owner
    end)
    shared.key = table.concat(parts, " and ")
  end
end

return groups
