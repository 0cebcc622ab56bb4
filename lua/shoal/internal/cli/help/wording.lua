-- The words for declarations, which the terminal, the pages and the stubs share.
local literal = require "shoal.internal.base.literal"
local tables = require "shoal.internal.base.tables"

local wording = {}

---The records that a type holds directly, or through lists, maps and alternatives.
---@param field_type shoal.Type
---@return shoal.Type[]
function wording.records(field_type, found)
  found = found or {}
  if field_type.fields and not tables.find(found, field_type) then
    table.insert(found, field_type)
  elseif not field_type.fields then
    for _, part in ipairs(field_type.parts or {}) do
      wording.records(part, found)
    end
  end
  return found
end

---What a function takes, whether as one table or as arguments.
---@param entry shoal.Entry
---@return shoal.Field[]
function wording.inputs(entry)
  return entry.fields or entry.arguments or {}
end

---Calls `visit` for each field and each field of its records, with a path such as "surveys.sigma".
---@param fields shoal.Field[]
---@param visit fun(field: shoal.Field, path: string)
function wording.each_field(fields, visit, prefix)
  for _, field in ipairs(fields) do
    local path = (prefix or "") .. field[1]
    visit(field, path)
    for _, record in ipairs(wording.records(field[2])) do
      wording.each_field(record.fields, visit, path .. ".")
    end
  end
end

---How a call is written. An optional argument is in square brackets.
---@param entry shoal.Entry
---@return string
function wording.signature(entry)
  if entry.procedure then
    return entry.name .. ":with { parameters = { ... } }"
  elseif entry.fields then
    return entry.name .. " { ... }"
  end
  local names = tables.map(wording.inputs(entry), function(argument)
    return argument.required and argument[1] or "[" .. argument[1] .. "]"
  end)
  return ("%s(%s)"):format(entry.name, table.concat(names, ", "))
end

---The values that a field takes, with their unit.
---@param field shoal.Field
---@return string
function wording.type(field)
  return field[2].description .. (field.unit and (" (%s)"):format(field.unit) or "")
end

---A field's default as it would be written.
---@param field shoal.Field
---@return string?
function wording.default(field)
  return field.default ~= nil and literal(field.default) or nil
end

---A library procedure's parameters, then its other settings, each as "name = value".
---@param procedure shoal.Procedure
---@return string[] parameters
---@return string[] settings
function wording.parameters(procedure)
  local parameters, settings = {}, {}
  for name, value in pairs(procedure.parameters) do
    table.insert(parameters, name .. " = " .. literal(value))
  end
  for _, name in ipairs { "name", "lag", "every", "limits" } do
    if procedure[name] and type(procedure[name]) ~= "function" then
      table.insert(settings, name .. " = " .. literal(procedure[name]))
    end
  end
  return parameters, settings
end

---Breaks text at spaces.
---@param text string
---@param width integer
---@param first? string what starts the first line
---@param rest? string what starts the others; by default, as many spaces
---@return string
function wording.wrap(text, width, first, rest)
  first = first or ""
  local lines, line = {}, nil
  for word in text:gmatch("%S+") do
    if line and utf8.len(line) + 1 + utf8.len(word) > width then
      table.insert(lines, line)
      line = (rest or (" "):rep(#first)) .. word
    else
      line = line and line .. " " .. word or first .. word
    end
  end
  table.insert(lines, line or first:match("^(.-)%s*$"))
  return table.concat(lines, "\n")
end

return wording
