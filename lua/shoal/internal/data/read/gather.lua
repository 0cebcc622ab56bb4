-- Columns such as n_2, n_3 ... of a table, read as one quantity by age, by year or by both.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local digits = { year = "(%d%d%d%d)", age = "(%d%d?%d?)" }

-- The Lua pattern of a template such as "f{year}_{age}", and the names of its captures.
local function pattern_of(template, path)
  local keys = {}
  local pattern = template:gsub("[^%w{}]", "%%%0"):gsub("{(.-)}", function(key)
    keys[#keys + 1] = key
    return digits[key]
  end)
  if not tables.find({ "age", "year", "year age", "age year" }, table.concat(keys, " ")) then
    errors.raise('%s: cannot gather "%s". Write {age}, {year} or both in it, as in "n_{age}"', path, template)
  end
  return "^" .. pattern .. "$", keys
end

local function columns_of(template, headings, path)
  local pattern, keys = pattern_of(template, path)
  local columns, seen = {}, {}
  for _, heading in ipairs(headings) do
    local found, column = { heading:match(pattern) }, { heading = heading }
    if found[1] then
      for index, key in ipairs(keys) do
        column[key] = tonumber(found[index])
      end
      local cell = ("%s %s"):format(column.year, column.age)
      if seen[cell] then
        errors.raise('%s: the columns "%s" and "%s" mean the same in "%s"', path, seen[cell], heading, template)
      end
      columns[#columns + 1], seen[cell] = column, heading
    end
  end
  return columns[1] and columns or errors.raise('%s has no column like "%s" to gather', path, template)
end

local function quantity_of(row, columns)
  local quantity = {}
  for _, column in ipairs(columns) do
    local holder = quantity
    if column.year and column.age then
      quantity[column.year] = quantity[column.year] or {}
      holder = quantity[column.year]
    end
    holder[column.age or column.year] = rawget(row, column.heading)
    values.headed_by_age[holder] = column.age and true
  end
  return quantity
end

---Adds each quantity to every row.
---@param rows table[]
---@param headings string[]
---@param templates table<string, string> by the quantity's name
---@param path string
return function(rows, headings, templates, path)
  for _, name in ipairs(tables.keys(templates)) do
    if tables.find(headings, name) then
      errors.raise('%s already has a column "%s". Gather under another name', path, name)
    end
    local columns = columns_of(templates[name], headings, path)
    for _, row in ipairs(rows) do
      rawset(row, name, quantity_of(row, columns))
    end
  end
end
