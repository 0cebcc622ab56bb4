-- Names each distinct record among the declarations, so that the pages and the stubs describe it once.
local catalogue = require "shoal.internal.cli.help.catalogue"
local tables = require "shoal.internal.base.tables"
local wording = require "shoal.internal.cli.help.wording"

---@class shoal.NamedRecord
---@field name string its title or the field that first holds it, after its owner if that alone is taken
---@field fields shoal.Field[]
---@field uses integer how many declarations and records hold it

local records = {
  all = {}, ---@type shoal.NamedRecord[]
  of = {}, ---@type table<shoal.Type, shoal.NamedRecord>
}

---A text that is the same for two fields just when their documentation is.
---@param field shoal.Field
---@return string
function records.fingerprint(field)
  local parts = { field[1], wording.type(field), field.meaning, tostring(field.required), wording.default(field) }
  for _, record in ipairs(wording.records(field[2])) do
    table.insert(parts, "{" .. table.concat(tables.map(record.fields, records.fingerprint), "\n") .. "}")
  end
  return table.concat(parts, "|")
end

local by_fingerprint, taken = {}, {}

local function free_name(field_name, owner)
  local name, count = taken[field_name] and owner .. "." .. field_name or field_name, 1
  while taken[name] do
    count = count + 1
    name = ("%s.%s_%d"):format(owner, field_name, count)
  end
  taken[name] = true
  return name
end

local function collect(fields, owner)
  for _, field in ipairs(fields) do
    for _, record in ipairs(wording.records(field[2])) do
      local fingerprint = table.concat(tables.map(record.fields, records.fingerprint), "\n")
      local is_new = not by_fingerprint[fingerprint]
      local named = by_fingerprint[fingerprint]
        or { name = free_name(record.title or field[1], owner), fields = record.fields, uses = 0 }
      by_fingerprint[fingerprint], records.of[record], named.uses = named, named, named.uses + 1
      if is_new then
        table.insert(records.all, named)
        collect(record.fields, named.name)
      end
    end
  end
end

for _, entry in ipairs(tables.join(catalogue.entries, catalogue.objects)) do
  collect(tables.join(wording.inputs(entry), entry.outputs), (entry.name:match("[^.]+$"):gsub(":", "_")))
end

return records
