-- The model.cfg that SAM's R package writes: each option's $name, and then its rows of values.
local keyed = {}

---@class shoal.SamEntry
---@field name string as SAM spells it
---@field row shoal.Line where it starts
---@field rows shoal.Line[] its values

---@param source shoal.Lines
---@return boolean
function keyed.sniff(source)
  for _, row in ipairs(source.rows) do
    if row[1]:find("^%$%a") then
      return true
    end
  end
  return false
end

---@param source shoal.Lines
---@return shoal.SamEntry[]
function keyed.split(source)
  local entries = {}
  for _, row in ipairs(source.rows) do
    local name = row[1]:match("^%$(.*)")
    if name then
      local beside = table.move(row, 2, #row, 1, { number = row.number, text = row.text })
      table.insert(entries, { name = name, row = row, rows = { beside[1] and beside or nil } })
    elseif entries[1] then
      table.insert(entries[#entries].rows, row)
    elseif row[1]:find("^[%d-]") and #row == 1 then -- any other text is a title
      source:fail(row, nil, "expected an option's name, such as $minAge, before the first value")
    end
  end
  return entries
end

return keyed
