-- Finds what a name means, and describes it.
local catalogue = require "shoal.internal.cli.help.catalogue"
local errors = require "shoal.internal.base.errors"
local sources = require "shoal.internal.cli.sources"
local system = require "shoal.native.system"
local tables = require "shoal.internal.base.tables"
local terminal = require "shoal.internal.cli.help.terminal"
local wording = require "shoal.internal.cli.help.wording"

local help = {}

local function width()
  local columns = system.terminal_width(io.stdout) or math.tointeger(tonumber(os.getenv("COLUMNS") or "")) or 80
  return math.max(40, math.min(columns, 120))
end

local function short(name)
  return (name:gsub("^shoal%.", ""))
end

-- What has this very name, where a dot may stand for a method's colon. A namespace and an object may share one.
local function exact(name)
  local found = {}
  for _, candidate in ipairs { "shoal." .. name, name, (name:gsub("%.([^.]*)$", ":%1")) } do
    if catalogue.named[candidate] and not tables.find(found, catalogue.named[candidate]) then
      table.insert(found, catalogue.named[candidate])
    end
  end
  return found
end

local function ending_in(name)
  return tables.filter(catalogue.entries, function(entry)
    return entry.name:match("[^.:]+$") == name:gsub("^:", "")
  end)
end

local function each_field(visit)
  for _, entry in ipairs(tables.join(catalogue.entries, catalogue.objects)) do
    for index, fields in ipairs { wording.inputs(entry), entry.outputs } do
      wording.each_field(fields, function(field, path)
        visit(field, path, entry, index == 2)
      end)
    end
  end
end

-- The fields of this name or path. Those that read the same are listed once, with all their owners.
local function field_uses(name)
  local uses, by_text = {}, {}
  each_field(function(field, path, entry, is_output)
    local full = "." .. short(entry.name) .. "." .. path
    if full:sub(-#name - 1) == "." .. name:gsub("^shoal%.", "") or "." .. short(name) == full then
      local text = table.concat({ wording.type(field), field.meaning, wording.default(field) }, "\n")
      if not by_text[text] then
        by_text[text] = { field = field, owners = {} }
        table.insert(uses, by_text[text])
      end
      local owner = short(entry.name) .. (is_output and not entry.class and "'s result" or "")
      table.insert(by_text[text].owners, owner .. path:gsub("[^.]*$", ""):gsub("^(.+)%.$", " (%1)"))
    end
  end)
  return uses
end

local function procedures_with(parameter)
  return tables.filter(catalogue.entries, function(entry)
    return entry.procedure and entry.procedure.parameters[parameter] ~= nil
  end)
end

-- A slip after a good namespace or object is put right from among its members.
local function refuse_member(name)
  local owner, member = name:match("^(.+)[.:]([^.:]+)$")
  local names = {}
  for _, topic in ipairs(owner and exact(owner) or {}) do
    for _, entry in ipairs(topic.entries or {}) do
      table.insert(names, entry.name:match("[^.:]+$"))
    end
    names = tables.join(names, tables.pluck(wording.inputs(topic), 1), tables.pluck(topic.outputs or {}, 1))
  end
  if #names > 0 and owner ~= "shoal" then
    errors.raise("%s has no %s", owner, errors.unknown(member, names))
  end
end

local function refuse(name)
  refuse_member(name)
  local known = tables.map(tables.keys(catalogue.named), short)
  if not short(name):find("[.:]") then
    for _, entry in ipairs(catalogue.entries) do
      table.insert(known, entry.name:match("[^.:]+$"))
    end
    each_field(function(field)
      table.insert(known, field[1])
    end)
  end
  local alike = tables.filter(known, function(candidate) -- lest a part of the name pass for the whole
    return math.abs(#candidate - #short(name)) <= 2
  end)
  local nearest = errors.nearest(short(name), alike) or errors.nearest(short(name), known)
  local hint = nearest and (" (did you mean '%s'?)"):format(nearest) or ""
  errors.raise("there is no help on '%s'%s. `shoal help` lists the names", name, hint)
end

local function search(text, name)
  local entries, uses, procedures = ending_in(name), field_uses(name), procedures_with(name)
  if #entries + #uses + #procedures == 0 then
    refuse(name)
  elseif #entries == 1 and #uses == 0 then
    text:entry(entries[1])
  elseif #entries > 0 then
    text:paragraph(("Functions named %s:"):format(name))
    text:summaries(entries, "")
  end
  if #uses > 0 then
    text:uses(name, uses)
  end
  if #procedures > 0 then
    text:paragraph(("Procedures with the parameter %s:"):format(name))
    text:summaries(procedures, "shoal.")
  end
end

---@param name? string a function, method, namespace, object or field; without it, the index
---@return string
function help.text(name)
  local text = terminal.new(width())
  if name == nil or name == "shoal" then
    text:index()
    return tostring(text)
  end
  local found = exact(name)
  for _, topic in ipairs(found) do
    (topic.entries and text.group or text.entry)(text, topic)
  end
  if #found == 0 then
    search(text, name)
  end
  return tostring(text)
end

---The file of a library procedure.
---@param name? string
---@return string
function help.source(name)
  local names = tables.map(catalogue.named["shoal.procedures"].entries, function(entry)
    return entry.name:match("[^.]+$")
  end)
  if not name then
    errors.raise("--source needs the name of a library procedure: %s", table.concat(names, ", "))
  end
  local last = short(name):gsub("^procedures%.", "")
  return sources["shoal.procedures." .. last]
    or errors.raise("there is no library procedure %s", errors.unknown(last, names))
end

return help
