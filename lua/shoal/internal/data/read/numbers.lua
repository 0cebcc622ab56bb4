-- Numbers as people write them: either decimal mark, and thousands set apart.
local numbers = {}

local function is_grouped(whole, decimal)
  local mark, rest = whole:match("^[1-9]%d?%d?([.,' ])(.*)$")
  return mark and mark ~= decimal and (mark .. rest):gsub("[" .. mark .. "]%d%d%d", "") == ""
end

---The cell's value if `decimal` is the decimal mark, or nil.
---@param cell string
---@param decimal "."|","
---@return number?
function numbers.parse(cell, decimal)
  if decimal == "." and #cell < 300 and cell:find("^%-?%d+%.?%d*$") then
    return tonumber(cell) -- the usual case, and too short to overflow
  elseif cell:find("[\x80-\xFF]") then
    cell = cell:gsub("^\u{2212}", "-"):gsub("\u{2019}", "'")
  end
  local sign, digits, exponent = cell:match("^([+-]?)([%d.,' ]+)(.*)$")
  if not digits or (exponent ~= "" and not exponent:find("^[eE][+-]?%d+$")) then
    return nil
  end
  local whole, fraction = digits:match(decimal == "." and "^([^.]*)%.(%d*)$" or "^([^,]*),(%d+)$")
  whole = whole or digits
  if whole:find("%D") then
    if not is_grouped(whole, decimal) then
      return nil
    end
    whole = whole:gsub("%D", "")
  end
  local value = tonumber(sign .. whole .. (fraction and "." .. fraction or "") .. exponent)
  return value and math.abs(value) < math.huge and value or nil
end

---A number that is safe in sums and products. Lua's integers wrap round in silence, so a large one becomes a float.
---@param value? number
---@return number?
function numbers.quantity(value)
  return value and (value > 1e8 or value < -1e8) and value + 0.0 or value
end

---Whether the cell is a number under either decimal mark.
---@param cell string
---@return boolean
function numbers.is_number(cell)
  return (numbers.parse(cell, ".") or numbers.parse(cell, ",")) ~= nil
end

return numbers
