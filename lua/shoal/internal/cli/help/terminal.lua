-- Help as plain text, wrapped to a width.
local catalogue = require "shoal.internal.cli.help.catalogue"
local tables = require "shoal.internal.base.tables"
local wording = require "shoal.internal.cli.help.wording"

local terminal = {}

---@class shoal.HelpText
---@field width integer
---@field lines string[]
---@field shown table<shoal.Type, string> the field under which each record was described
local Text = {}
Text.__index = Text

---@param width integer
---@return shoal.HelpText
function terminal.new(width)
  return setmetatable({ width = width, lines = {}, shown = {} }, Text)
end

function Text:__tostring()
  return table.concat(self.lines, "\n") .. "\n"
end

function Text:add(text, first, rest)
  table.insert(self.lines, wording.wrap(text, self.width, first, rest))
end

function Text:paragraph(text)
  if #self.lines > 0 then
    self:add("")
  end
  self:add(text)
end

---Names with their descriptions beside them.
---@param rows string[][]
function Text:columns(rows)
  local widest = 0
  for _, row in ipairs(rows) do
    widest = math.max(widest, #row[1] <= self.width // 3 and #row[1] or 0)
  end
  for _, row in ipairs(rows) do
    local fits = #row[1] <= widest
    if not fits then
      self:add(row[1], "  ")
    end
    self:add(row[2], ("  %s%s"):format(fits and row[1] or "", (" "):rep(widest + 2 - (fits and #row[1] or 0))))
  end
end

function Text:field(field, label, indent)
  local default = wording.default(field)
  local status = field.required and "; required" or default and "; default " .. default or ""
  self:add(("%s: %s%s"):format(label, wording.type(field), status), indent, indent .. "    ")
  self:add(field.meaning, indent .. "    ")
end

function Text:nested(fields, indent, prefix)
  for _, field in ipairs(fields) do
    local path = prefix .. field[1]
    self:field(field, path, indent)
    for index, record in ipairs(wording.records(field[2])) do
      if self.shown[record] then
        self:add(("Its fields are those of %s."):format(self.shown[record]), indent .. "    ")
      else
        self.shown[record] = path
        if index > 1 then
          self:add("or, in another form:", indent .. "  ")
        end
        self:nested(record.fields, indent .. "  ", path .. ".")
      end
    end
  end
end

function Text:section(title, fields)
  if fields and #fields > 0 then
    self:paragraph(title)
    self:nested(fields, "  ", "")
  end
end

local function join_prose(comment)
  local lines = {}
  for line in comment:gmatch("[^\n]*") do
    local continues = line:find("^%S") and (lines[#lines] or ""):find("^%S")
    table.insert(lines, continues and table.remove(lines) .. " " .. line or line)
  end
  return lines
end

-- Prose is filled. An indented line stands alone: it is an equation, or a name and its meaning.
function Text:comment(comment)
  for _, line in ipairs(join_prose(comment)) do
    local name, meaning = line:match("^( +%S.-  +)(%S.*)")
    local indent = line:match("^ *")
    if name and #name <= self.width // 2 then
      self:add(meaning, name)
    else
      self:add(line, indent, indent == "" and "" or indent .. "  ")
    end
  end
end

function Text:procedure(entry)
  self:add("")
  self:comment(entry.comment)
  for index, list in ipairs { wording.parameters(entry.procedure) } do
    self:paragraph(index == 1 and "Parameters:" or "Settings:")
    for _, item in ipairs(#list > 0 and list or { "none" }) do
      self:add(item, "  ", "    ")
    end
  end
  self:paragraph("To copy its file: shoal help " .. entry.name:gsub("^shoal%.", "") .. " --source")
end

local function method_names(group)
  return table.concat(
    tables.map(group.entries, function(entry)
      return entry.name:match(":.*")
    end),
    " "
  )
end

function Text:returns(entry)
  for _, group in ipairs(catalogue.objects) do
    if entry.returns == group.class or entry.returns == group.alias then
      return self:paragraph(("Returns %s, with the methods %s"):format(entry.returns, method_names(group)))
    end
  end
  self:paragraph("Returns " .. entry.returns)
end

---@param entry shoal.Entry
function Text:entry(entry)
  self:paragraph(wording.signature(entry))
  if entry.procedure then
    return self:procedure(entry)
  end
  self:paragraph(entry.summary)
  self:section(entry.fields and "Fields:" or "Arguments:", wording.inputs(entry))
  if entry.returns then
    self:returns(entry)
  end
  self:section("The result holds:", entry.outputs)
end

---@param entries shoal.Entry[]
---@param prefix string what to leave off each name
function Text:summaries(entries, prefix)
  self:columns(tables.map(entries, function(entry)
    return { entry.name:sub(#prefix + 1), catalogue.first_sentence(entry.summary) }
  end))
end

---@param group shoal.Group
function Text:group(group)
  self:paragraph(group.name .. ": " .. group.summary)
  if group.makers and #group.makers > 0 then
    self:paragraph("Made by " .. table.concat(tables.pluck(group.makers, "name"), ", "))
  end
  self:section("It holds:", group.outputs)
  self:add("")
  self:summaries(group.entries, group.class and "" or group.name .. ".")
end

function Text:index()
  self:paragraph("Functions, as in shoal.evaluate { ... }:")
  self:summaries(catalogue.named.shoal.entries, "shoal.")
  self:paragraph("Namespaces, as in shoal.model.production { ... }:")
  self:columns(tables.map({ table.unpack(catalogue.namespaces, 2) }, function(group)
    local names = tables.map(group.entries, function(entry)
      return entry.name:match("[^.]+$")
    end)
    return { group.name:sub(#"shoal." + 1), table.concat(names, ", ") }
  end))
  self:paragraph("Methods, as in results:save():")
  self:columns(tables.map(catalogue.objects, function(group)
    return { group.name, method_names(group) }
  end))
  self:paragraph("`shoal help NAME` describes any of these, or finds a field. `shoal --help` lists the commands.")
end

---@param name string
---@param uses { field: shoal.Field, owners: string[] }[]
function Text:uses(name, uses)
  self:paragraph(("Fields named %s:"):format(name))
  for _, use in ipairs(uses) do
    self:paragraph("In " .. table.concat(use.owners, ", "))
    self.shown = {}
    self:nested({ use.field }, "  ", "")
  end
end

return terminal
