-- LuaCATS definitions of the whole API, as one file for the Lua language server.
local callback_types = require "shoal.internal.cli.help.callbacks"
local catalogue = require "shoal.internal.cli.help.catalogue"
local records = require "shoal.internal.cli.help.records"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"
local wording = require "shoal.internal.cli.help.wording"

local lines = {}

local function add(format, ...)
  table.insert(lines, format:format(...))
end

local function comment(text)
  add("")
  for line in text:gmatch("[^\n]*") do
    add("---%s", line)
  end
end

local function annotation(field)
  local text = field[2].annotation
  for _, record in ipairs(wording.records(field[2])) do
    text = text:gsub(record.annotation:gsub("%p", "%%%0"), "shoal.record." .. records.of[record].name)
  end
  return text
end

-- The @field or @param line of something that a script gives.
local function add_input(tag, field, owner)
  local default = wording.default(field)
  local notes = (field.unit and " Unit: " .. field.unit .. "." or "")
    .. (default and " Default: " .. default .. "." or "")
  local field_type = (callback_types[owner] or {})[field[1]] or annotation(field)
  add("---@%s %s%s %s # %s%s", tag, field[1], field.required and "" or "?", field_type, field.meaning, notes)
end

local function add_input_class(class, fields, owner)
  add("\n---@class %s", class)
  for _, field in ipairs(fields) do
    add_input("field", field, owner)
  end
end

local function add_outputs(fields)
  local seen = {}
  for _, field in ipairs(fields) do
    if not seen[field[1]] then
      seen[field[1]] = true
      add("---@field %s %s # %s", field[1], annotation(field), field.meaning)
    end
  end
end

-- A plain table with declared outputs gets a class of its own.
local function return_type(entry, stem)
  local before, after = (entry.returns or ""):match("^(.-)%f[%w]table([%[%]]*)$")
  if not (before and entry.outputs) then
    return entry.returns
  end
  add("\n---@class %s.Output", stem)
  add_outputs(entry.outputs)
  return ("%s%s.Output%s"):format(before, stem, after)
end

local function is_required(field)
  return field.required
end

local function add_function(entry)
  local stem = entry.name:gsub("^([^:]*):", "shoal.%1.")
  local returns = return_type(entry, stem)
  if entry.fields then
    add_input_class(stem .. ".Input", entry.fields, entry.name)
  end
  comment(entry.summary)
  if entry.fields then
    add("---@param fields%s %s.Input", tables.filter(entry.fields, is_required)[1] and "" or "?", stem)
  end
  for _, argument in ipairs(entry.arguments or {}) do
    add_input("param", argument)
  end
  if returns then
    add("---@return %s", returns)
  end
  add(
    "function %s(%s) end",
    entry.name,
    entry.fields and "fields" or table.concat(tables.pluck(wording.inputs(entry), 1), ", ")
  )
end

local function add_entries(group)
  for _, entry in ipairs(group.entries) do
    if entry.procedure then
      comment(entry.comment .. "\n\nParameters: " .. table.concat(wording.parameters(entry.procedure), ", "))
      add("---@type shoal.Procedure\n%s = nil", entry.name)
    else
      add_function(entry)
    end
  end
end

local function add_object(group)
  local methods = tables.set(tables.pluck(group.entries, "name"))
  local readable = group.outputs or {}
  for _, maker in ipairs(group.makers) do
    local outputs = not maker.returns:find(",") and maker.outputs or {}
    readable = tables.join(readable, outputs, methods[group.name .. ":with"] and maker.fields or {})
  end
  comment(group.summary)
  add("---@class %s", group.class)
  add_outputs(tables.filter(readable, function(field)
    return not methods[group.name .. ":" .. field[1]]
  end))
  add("---@field [string] any\nlocal %s = {}", group.name)
  if group.alias then
    add("\n---@alias %s %s", group.alias, group.class)
  end
  add_entries(group)
end

-- Kinds without methods still appear as types.
local function add_plain_kinds()
  for name, kind in pairs(values.kinds()) do
    if not catalogue.named[catalogue.object_name(kind)] then
      add("\n---@class %s\n---@field [string] any", types.value(name).annotation)
    end
  end
end

---@return string
return function()
  lines = { "---@meta shoal", "-- Written by `shoal help --stubs`, for editors. It is not for running." }
  for _, group in ipairs(catalogue.namespaces) do
    comment(group.summary)
    add(group.name == "shoal" and 'local %s = { version = "" }' or "%s = {}", group.name)
    add_entries(group)
  end
  for _, group in ipairs(catalogue.objects) do
    add_object(group)
  end
  add_plain_kinds()
  for _, record in ipairs(records.all) do
    add_input_class("shoal.record." .. record.name, record.fields)
  end
  add("\nreturn shoal\n")
  return table.concat(lines, "\n")
end
