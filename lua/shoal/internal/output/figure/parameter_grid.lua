-- Where procedures lie on a grid of two parameters.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"

local parameter_grid = {}

---@class shoal.ParameterGrid
---@field x shoal.CellAxis
---@field y shoal.CellAxis
---@field places { procedure: string, column: integer, row: integer }[]

local function position_in(levels, value)
  for position, level in ipairs(levels) do
    if tables.same(level, value) then
      return position
    end
  end
end

-- Numbers are sorted. Other values keep their order.
local function levels_of(procedures, parameter)
  local levels, all_numbers = {}, true
  for _, procedure in ipairs(procedures) do
    local value = procedure.parameters[parameter]
    levels[position_in(levels, value) or #levels + 1] = value
    all_numbers = all_numbers and type(value) == "number"
  end
  if all_numbers then
    table.sort(levels)
  end
  return levels
end

local function axis_of(parameter, levels)
  local categories = tables.map(levels, function(value, position)
    return type(value) == "number" and ("%.7g"):format(value)
      or type(value) == "table" and "#" .. position
      or tostring(value)
  end)
  return { label = parameter, categories = categories }
end

-- The most procedures that have the same parameters, among them those asked for.
local function largest_family(run, names, x, y)
  local families, largest = {}, {}
  for _, name in ipairs(names) do
    local procedure = tables.named(run.description and run.description.procedures or {}, name) or {}
    local given = procedure.parameters
    if given and (not x or given[x] ~= nil) and (not y or given[y] ~= nil) then
      local key = table.concat(tables.keys(given), "\n")
      families[key] = families[key] or {}
      table.insert(families[key], procedure)
      largest = #families[key] > #largest and families[key] or largest
    end
  end
  return largest
end

local function listed(names)
  return names[1] and table.concat(names, ", ") or "none"
end

---The grid, or nil and why there is none.
---@param run shoal.Run
---@param names string[] the procedures to choose from
---@param x? string
---@param y? string
---@return shoal.ParameterGrid?, string?
function parameter_grid.find(run, names, x, y)
  local family = largest_family(run, names)
  local known = family[1] and tables.keys(family[1].parameters) or {}
  family = largest_family(run, names, x, y)
  if not family[1] and (x or y) then
    return nil,
      ("finds no procedure with the parameter %s"):format(errors.unknown(tables.find(known, x) and y or x or y, known))
  end
  local varying = tables.filter(family[1] and tables.keys(family[1].parameters) or {}, function(parameter)
    return #levels_of(family, parameter) > 1
  end)
  local others = tables.filter(varying, function(parameter)
    return parameter ~= x and parameter ~= y
  end)
  x = x or table.remove(others, 1)
  y = y or table.remove(others, 1)
  if not (x and y) or x == y or others[1] then
    local reason = "needs two parameters for x and y, and no other that varies (those that vary: %s). "
    return nil, reason:format(listed(varying)) .. "`procedures` chooses a part of a larger grid"
  end
  local across, up, places, taken = levels_of(family, x), levels_of(family, y), {}, {}
  for index, procedure in ipairs(family) do
    local column, row = position_in(across, procedure.parameters[x]), position_in(up, procedure.parameters[y])
    local cell = row * #across + column
    if taken[cell] then
      return nil,
        ("has one cell for both '%s' and '%s'. Choose one with `procedures`"):format(taken[cell], procedure.name)
    end
    taken[cell], places[index] = procedure.name, { procedure = procedure.name, column = column, row = row }
  end
  return { x = axis_of(x, across), y = axis_of(y, up), places = places }
end

return parameter_grid
