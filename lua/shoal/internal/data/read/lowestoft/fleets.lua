-- Landings and discards by fleet, from a stock's Lowestoft files.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local open_files = require "shoal.internal.data.read.lowestoft.files"
local placeholders = require "shoal.internal.data.placeholders"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"

local fleets = {}

local rounding = 1.001 -- by which a part may exceed its whole
local mismatch = 0.05 -- between the fleets' numbers in a year and the stock's

-- A table over the years and ages of the catch. Where `value_at` gives nil the cell is missing.
local function over(caught, value_at)
  local by_year = {}
  for _, year in ipairs(caught.years) do
    by_year[year] = {}
    for _, age in ipairs(caught.ages) do
      by_year[year][age] = value_at(year, age)
    end
  end
  return by_year
end

local function cell(read, year, age)
  local row = read.values[year]
  return type(row) == "table" and row[age] or type(row) == "number" and row or nil
end

local function table_of(files, role, caught)
  local read = files.paths[role] and files:read(role)
  return read and over(caught, function(year, age)
    return cell(read, year, age)
  end) or nil
end

-- One part of the catch at age, from a file of its numbers or of its share.
local function part_of(read, caught, is_share)
  return over(caught, function(year, age)
    local whole, value = cell(caught, year, age), cell(read, year, age)
    local part = whole == 0 and is_share and 0 or whole and value and value * (is_share and whole or 1)
    if part and part > whole * rounding + (is_share and 0 or 1) then
      errors.raise("%s: the value for age %d in %d is more than the whole catch", read.place(year, age), age, year)
    end
    return part and math.min(part, whole)
  end)
end

local function rest_of(part, caught)
  return over(caught, function(year, age)
    return part[year][age] and caught.values[year][age] - part[year][age]
  end)
end

-- Some lf files hold the numbers landed, for a script to divide by the catch.
local function holds_shares(read, caught)
  local shares, numbers = 0, 0
  over(caught, function(year, age)
    local value = cell(read, year, age) or 0
    shares, numbers = shares + (value > 0 and value <= rounding and 1 or 0), numbers + (value > rounding and 1 or 0)
  end)
  if numbers > shares then
    context.warn("%s has values above 1, and was taken for the numbers landed", read.path)
  end
  return numbers <= shares
end

local function split(files, caught)
  if files.paths.landings_numbers then
    local landed = part_of(files:read("landings_numbers"), caught)
    return landed, rest_of(landed, caught)
  elseif files.paths.discards_numbers then
    local discarded = part_of(files:read("discards_numbers"), caught)
    return rest_of(discarded, caught), discarded
  elseif files.paths.landed_fraction then
    local read = files:read("landed_fraction")
    local landed = part_of(read, caught, holds_shares(read, caught))
    return landed, rest_of(landed, caught)
  end
end

-- `caught` holds the landings when no file holds the whole catch at age.
local function fleet_of(name, files, caught)
  local paths, fleet = files.paths, { name = name }
  if paths.catch_numbers and (paths.landings_numbers or paths.discards_numbers or paths.landed_fraction) then
    fleet.landings_numbers, fleet.discards_numbers = split(files, caught)
  elseif paths.discards_numbers then
    fleet.landings_numbers, fleet.discards_numbers = caught.values, table_of(files, "discards_numbers", caught)
  elseif not (paths.catch_numbers and paths.landings and paths.discards) then
    fleet.landings_numbers = caught.values
  end
  fleet.landings_weight = table_of(files, "landings_weight", caught)
  fleet.discards_weight = fleet.discards_numbers and table_of(files, "discards_weight", caught)
  if paths.discards or paths.discards_numbers then -- otherwise a file of landings may hold the whole catch
    for _, part in ipairs { "landings", "discards" } do
      fleet[part] = files:total(part, caught) or files.sums and files.sums[part]
    end
  end
  return fleet
end

local function named_fleet(files, name, paths)
  local own = open_files(files.path, paths, files.options)
  local caught = own:numbers("catch_numbers")
  local fleet, weight = fleet_of(name, own, caught), table_of(own, "weight_mid", caught)
  fleet.landings_weight = fleet.landings_weight or weight
  return fleet, caught, weight
end

local function sum_of(row)
  local total = 0
  for _, age in ipairs(tables.keys(row)) do
    total = total + row[age]
  end
  return total
end

-- Files such as cn_old.dat and cn_new.dat are no fleets: they do not add up to the catch.
local function check_sums(parts, caught)
  local shared, astray = 0, {}
  for _, year in ipairs(caught.years) do
    local total, whole = 0, sum_of(caught.values[year])
    for _, part in ipairs(parts) do
      total = total and part.values[year] and total + sum_of(part.values[year])
    end
    shared = shared + (total and 1 or 0)
    astray[#astray + 1] = total and math.abs(total - whole) > mismatch * whole and year or nil
  end
  local message = "the fleets' numbers differ from those of %s by more than %g%% in %s"
  if 2 * #astray > shared then
    errors.raise(message, caught.path, 100 * mismatch, ranges.describe(astray))
  elseif astray[1] then
    context.warn(message, caught.path, 100 * mismatch, ranges.describe(astray))
  end
end

local function read_all(files, by_fleet, caught)
  local list, parts = {}, {}
  for position, name in ipairs(tables.keys(by_fleet)) do
    list[position], parts[position] = named_fleet(files, name, by_fleet[name])
    if ranges.describe(parts[position].ages) ~= ranges.describe(caught.ages) then
      errors.raise("%s and %s have different ages", parts[position].path, caught.path)
    end
  end
  check_sums(parts, parts[1] and caught or { years = {} })
  return list[1] and list or { fleet_of("fleet_1", files, caught) }
end

---The stock's fleets. The totals stand without them, so a fault in their files is only a warning.
---@param files table
---@param by_fleet table<string, table<string, string>> paths by fleet and role
---@param caught shoal.LowestoftFile the catch at age
---@return table[]
function fleets.read(files, by_fleet, caught)
  local succeeded, result = pcall(read_all, files, by_fleet, caught)
  if not succeeded then
    context.warn("%s. Only the total catch was kept, without fleets or discards apart", result)
  end
  return succeeded and result or {}
end

---The catch at age and its weights, for a folder that gives them only by fleet.
---@param files table
---@param by_fleet table<string, table<string, string>>
---@return table fields
---@return shoal.LowestoftFile numbers
function fleets.pool(files, by_fleet)
  local parts = tables.map(tables.keys(by_fleet), function(name)
    local _, caught, weight = named_fleet(files, name, by_fleet[name])
    return tables.merge(caught, { weight = (placeholders.fill(weight, caught.ages)) })
  end)
  local function total(year, age, weighs)
    local sum = 0
    for _, part in ipairs(parts) do
      local number = cell(part, year, age)
      sum = sum and number and sum + number * (weighs and part.weight[year][age] or 1)
    end
    return sum
  end
  for _, part in ipairs(parts) do
    if ranges.describe(part.years) ~= ranges.describe(parts[1].years) or #part.ages ~= #parts[1].ages then
      errors.raise("%s and %s differ in years or ages, so they cannot be added up", parts[1].path, part.path)
    end
  end
  local numbers = over(parts[1], total)
  local weight = over(parts[1], function(year, age)
    return (numbers[year][age] or 0) > 0 and total(year, age, true) / numbers[year][age] or 0
  end)
  context.warn("%s: the catch is the sum of the fleets %s", files.path, table.concat(tables.keys(by_fleet), ", "))
  local pooled = tables.merge(parts[1], { values = numbers })
  return { catch = files:total("catch", pooled), catch_numbers = numbers, weight_mid = weight }, pooled
end

return fleets
