-- Joins a stock's Lowestoft files into the fields of stock data.
local context = require "shoal.internal.base.context"
local fleets = require "shoal.internal.data.read.lowestoft.fleets"
local open_files = require "shoal.internal.data.read.lowestoft.files"
local period = require "shoal.internal.data.period"
local placeholders = require "shoal.internal.data.placeholders"
local ranges = require "shoal.internal.base.ranges"
local settings = require "shoal.internal.data.read.lowestoft.settings"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"

-- A year is unknown if either part is.
local function added(first, second)
  local sums = {}
  for year, value in pairs(first) do
    sums[year] = second[year] and value + second[year]
  end
  return sums
end

local function warn_of_gaps(files, numbers)
  for _, year in ipairs(numbers.years) do
    for _, age in ipairs(next(numbers.values[year]) and numbers.ages or {}) do
      if not numbers.values[year][age] and files:needs("catch_numbers", numbers, year, age) then
        local warning = "%s: age %d is missing in %d, and no file gives the catch in weight"
        return context.warn(warning, numbers.place(year, age), age, year)
      end
    end
  end
end

-- The catch itself, or the landings when the discards have no ages.
local function single_catch(files, names)
  local numbers = files:numbers(names.numbers)
  local weight = not files.options.weight_mid and files:complete(names.weight, numbers) or nil
  local total, discards = files:total(names.total, numbers), files.paths.discards
  if not total then
    warn_of_gaps(files, numbers)
  elseif discards and names.total == "landings" then
    total = added(total, files:total("discards", numbers))
  end
  if discards and names.numbers == "landings_numbers" and not files.paths.catch then
    local outcome = total and "The catch in weight counts them, but the numbers at age do not"
      or "They were left out. To count them, name the landings in weight as `landings` in `files`"
    context.warn("%s: the discards have no ages. %s", discards, outcome)
  end
  return { catch = total, catch_numbers = numbers.values, weight_mid = weight }, numbers
end

local function catch_part(files, role, landed)
  local numbers = files:numbers(role .. "_numbers")
  if
    ranges.describe(numbers.ages) ~= ranges.describe(landed.ages)
    or numbers.years[1] > landed.years[1]
    or numbers.years[#numbers.years] < landed.years[#landed.years]
  then
    numbers = tables.merge(landed, { values = files:complete(role .. "_numbers", landed) })
  end
  local weight = files:complete(role .. "_weight", tables.merge(landed, { values = numbers.values }))
  local filled = placeholders.fill(weight, landed.ages)
  return {
    path = files.paths[role .. "_weight"],
    numbers = numbers.values,
    weight = weight,
    filled = filled,
    total = files:total(role, landed),
    unweighed = {},
  }
end

-- The mass of a part's catch at one age, or nil when its numbers are unknown.
local function mass_of(part, year, age)
  local number = part.numbers[year][age]
  part.unweighed[year] = (number or 0) > 0 and not placeholders.is_weight(part.weight[year][age])
    or part.unweighed[year]
  return number and number * part.filled[year][age]
end

local function landings_and_discards(files)
  local landed = files:numbers("landings_numbers")
  local landings, discards = catch_part(files, "landings", landed), catch_part(files, "discards", landed)
  local fields, landed_sums, discarded_sums, unknown = { catch_numbers = {}, weight_mid = {} }, {}, {}, {}
  for _, year in ipairs(landed.years) do
    local numbers, weights, landed_sum, discarded_sum = {}, {}, 0, 0
    for _, age in ipairs(landed.ages) do
      local kept, thrown = mass_of(landings, year, age), mass_of(discards, year, age)
      numbers[age] = kept and thrown and landings.numbers[year][age] + discards.numbers[year][age]
      weights[age] = (numbers[age] or 0) > 0 and (kept + thrown) / numbers[age]
        or numbers[age] and landings.weight[year][age]
        or 0
      landed_sum, discarded_sum =
        landed_sum and kept and landed_sum + kept, discarded_sum and thrown and discarded_sum + thrown
    end
    fields.catch_numbers[year], fields.weight_mid[year] = numbers, weights
    landed_sums[year], discarded_sums[year] = landed_sum, discarded_sum
    unknown[#unknown + 1] = landed_sum and not discarded_sum and year or nil
  end
  for _, part in ipairs { landings, discards } do
    if next(part.unweighed) then
      local warning =
        "%s: fish were caught in %s with a weight of 0. The nearest years' weights stand in, if there are any"
      context.warn(warning, part.path, ranges.describe(tables.keys(part.unweighed)))
    end
  end
  if unknown[1] then
    local warning = "%s: discards are missing in %s, so the catch at age is unknown there. "
      .. "For the landings alone, set files = { discards_numbers = false }"
    context.warn(warning, files.paths.discards_numbers, ranges.describe(unknown))
  end
  local span = { first = landed.years[1], last = landed.years[#landed.years] }
  fields.catch = files:total("catch", landed)
    or period.cut(span, added(landings.total or landed_sums, discards.total or discarded_sums))
  files.sums = { landings = landed_sums, discards = discarded_sums } -- so that the fleet's parts add up to the catch
  return fields, landed
end

local function read_catch(files, by_fleet)
  local paths = files.paths
  if next(by_fleet) and not (paths.catch_numbers or paths.landings_numbers) then
    return fleets.pool(files, by_fleet)
  elseif paths.landings_numbers and paths.discards_numbers and not paths.catch_numbers then
    return landings_and_discards(files)
  elseif paths.discards_numbers and paths.catch_numbers and not paths.landings_numbers then
    local warning = "%s was taken to include the discards of %s. If it does not, name it as landings_numbers in `files`"
    context.warn(warning, paths.catch_numbers, paths.discards_numbers)
  end
  local landed_only = paths.landings_numbers and not paths.catch_numbers
  local function role(of_catch, of_landings) -- an index file may give the codes of landings to the whole catch
    local stands_in = landed_only or not (paths.landings_numbers or paths.discards_numbers or paths.discards_weight)
    return not paths[of_catch] and paths[of_landings] and stands_in and of_landings or of_catch
  end
  return single_catch(files, {
    numbers = role("catch_numbers", "landings_numbers"),
    weight = role("weight_mid", "landings_weight"),
    total = not paths.catch and paths.landings and paths.discards and "landings" or role("catch", "landings"),
  })
end

-- A file of zeros need not cover the years and ages of the catch.
local function shares_before_spawning(files, role, numbers)
  local read = files.paths[role] and files:read(role)
  for _, row in pairs(read and period.cut(period.of(files.options.years), read.values) or {}) do
    for _, share in pairs(type(row) == "table" and row or { row }) do
      if share > 0 then
        return files:complete(role, numbers)
      end
    end
  end
end

local function before_spawning(files, numbers)
  local given = files.options.before_spawning or {}
  return {
    fishing = not given.fishing and shares_before_spawning(files, "f_before_spawning", numbers) or nil,
    natural = not given.natural and shares_before_spawning(files, "m_before_spawning", numbers) or nil,
  }
end

---@param path string
---@param paths table<string, string> by role
---@param by_fleet table<string, table<string, string>> paths by fleet and role
---@param options table
---@return table fields for `stock.new`
return function(path, paths, by_fleet, options)
  local files = open_files(path, paths, options)
  local fields, numbers = read_catch(files, by_fleet)
  fields.ages = numbers.ages
  for _, role in ipairs(stock.biology) do
    fields[role] = fields[role] or not options[role] and files:complete(role, numbers) or nil
    files.maturity = fields.maturity
  end
  fields.before_spawning, fields.fleets = before_spawning(files, numbers), fleets.read(files, by_fleet, numbers)
  local surveys, set = paths.surveys and files:read("surveys").fleets or {}, settings.read(paths.settings, options)
  settings.mark_spawning_indices(paths.surveys, surveys, set.treatments)
  fields.surveys = stock.choose_surveys(paths.surveys or path, surveys, options.surveys)
  fields.mean_f_range = set.mean_f_range
  return fields
end
