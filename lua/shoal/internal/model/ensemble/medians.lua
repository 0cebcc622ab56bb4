-- One value to stand for all the members of an ensemble, for display.
local tables = require "shoal.internal.base.tables"

local medians = {}

---R's default quantile of a list, which it sorts.
---@param numbers number[]
---@param probability number
---@return number
function medians.quantile(numbers, probability)
  table.sort(numbers)
  local position = 1 + (#numbers - 1) * probability
  local below, above = numbers[math.floor(position)], numbers[math.ceil(position)]
  return below == above and below or below + (position % 1) * (above - below)
end

---The median of numbers, or of tables key by key. What any member lacks is left out.
---@generic T
---@param members any[]
---@param read fun(member: any): T?
---@return T?
function medians.of(members, read)
  local found = {}
  for index, member in ipairs(members) do
    found[index] = read(member)
    if found[index] == nil or found[index] ~= found[index] then
      return found[index]
    end
  end
  if type(found[1]) ~= "table" then
    return type(found[1]) == "number" and medians.quantile(found, 0.5) or found[1]
  end
  local median = {}
  for _, key in ipairs(tables.keys(found[1])) do
    median[key] = medians.of(found, function(item)
      return item[key]
    end)
  end
  return median
end

return medians
