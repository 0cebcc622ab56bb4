-- Turns ASAP's fleets and indices into the fields of stock data.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local placeholders = require "shoal.internal.data.placeholders"
local ranges = require "shoal.internal.base.ranges"
local stock = require "shoal.internal.data.read.stock"
local tables = require "shoal.internal.base.tables"

local notable_share = 0.01 -- of a year's catch

-- The values at `ages`, which start after `offset` columns, or nil when the row has no composition.
local function composition(source, row, offset, ages)
  local by_age, any_positive, negative = {}, false, nil
  for _, age in ipairs(ages) do
    by_age[age] = row[offset + age]
    any_positive, negative = any_positive or by_age[age] > 0, negative or by_age[age] < 0 and age
  end
  if any_positive and negative then
    source:warn(row.line, offset + negative, "a value at age is negative, so the row's ages were left out")
  end
  return any_positive and not negative and by_age or nil
end

local function sum(by_age, ages, weight)
  local total = 0
  for _, age in ipairs(ages) do
    total = total + by_age[age] * (weight and weight[age] or 1)
  end
  return total
end

-- ASAP reads values at age as proportions: the total sets their scale.
local function factor_to(source, row, total, implied)
  if implied == 0 then
    source:fail(row.line, nil, "the weights are 0 at every age of this row, so its numbers cannot be found")
  end
  return total / implied
end

-- The total is nil when any part of it is unknown.
local function aged_parts(file, year, scales)
  local parts, total, aged, is_known = {}, 0, 0, true
  for _, catch in ipairs(file.catches) do
    local row, weight = catch.rows[year], catch.filled[year]
    local caught = row[#row]
    is_known = is_known and caught >= 0
    local by_age = caught > 0 and composition(file.source, row, 0, catch.ages)
    if by_age then
      local factor = scales and factor_to(file.source, row, caught, sum(by_age, catch.ages, weight)) or 1
      for age, number in pairs(by_age) do
        catch.unweighed[year] = number > 0 and catch.weight[year][age] <= 0 or catch.unweighed[year]
      end
      table.insert(parts, { numbers = by_age, factor = factor, weight = weight })
      catch.aged[year] = parts[#parts]
    end
    total, aged = total + caught, aged + (by_age and caught or 0)
  end
  if not is_known then
    return {}, nil, 0
  end
  return parts, total, aged
end

local function pooled(parts, ages, raising, usual_weight)
  local numbers, weights = {}, {}
  for _, age in ipairs(ages) do
    local count, sampled, excess, usual = 0, 0, 0, math.max(0, usual_weight[age])
    for _, part in ipairs(parts) do
      local number = (part.numbers[age] or 0) * part.factor
      local weighed = part.weight[age] > 0 and number or 0
      count, sampled = count + number, sampled + weighed
      excess = excess + weighed * (part.weight[age] - usual)
    end
    numbers[age], weights[age] = count * raising, math.max(0, usual + (sampled > 0 and excess / sampled or 0))
  end
  return numbers, weights
end

local function pool_catches(file, scales)
  local fields, partly_aged = { catch = {}, catch_numbers = {}, weight_mid = {} }, {}
  for _, catch in ipairs(file.catches) do
    catch.filled, catch.unweighed, catch.aged = placeholders.fill(catch.weight, file.ages), {}, {}
  end
  for _, year in ipairs(file.years) do
    local parts, total, aged = aged_parts(file, year, scales)
    local numbers, weights =
      pooled(parts, file.ages, scales and aged > 0 and total / aged or 1, file.catch_weight[year])
    fields.catch[year], fields.weight_mid[year] = total, weights
    fields.catch_numbers[year] = (aged > 0 or total == 0) and numbers or nil
    if aged > 0 and aged < (1 - notable_share) * total then
      table.insert(partly_aged, year)
    end
  end
  for _, catch in ipairs(file.catches) do
    if next(catch.unweighed) then
      local warning = "%s: %s has fish without a weight in %s. The nearest years' weights stand in, if there are any"
      context.warn(warning, file.source.path, catch.name, ranges.describe(tables.keys(catch.unweighed)))
    end
  end
  local unknown = tables.filter(file.years, function(year)
    return not fields.catch[year]
  end)
  if unknown[1] then
    context.warn(
      "%s: a catch is missing or negative in %s, so the total is unknown there",
      file.source.path,
      ranges.describe(unknown)
    )
  end
  if partly_aged[1] then
    local outcome = scales and "It was given the ages of the rest" or "The numbers at age leave it out"
    context.warn("%s: part of the catch has no ages in %s. %s", file.source.path, ranges.describe(partly_aged), outcome)
  end
  return fields
end

-- A fleet keeps its own ages alone: a catch without ages has no numbers.
local function add_part(fleet, part, file, catch)
  local totals, numbers = {}, {}
  for _, year in ipairs(file.years) do
    local caught, aged = catch.rows[year][#file.ages + 1], catch.aged[year]
    totals[year], numbers[year] = caught >= 0 and caught or nil, (aged or caught == 0) and {} or nil
    for _, age in ipairs(numbers[year] and file.ages or {}) do
      numbers[year][age] = aged and (aged.numbers[age] or 0) * aged.factor or 0
    end
  end
  fleet[part], fleet[part .. "_numbers"], fleet[part .. "_weight"] = totals, numbers, catch.weight
end

local function fleets_of(file)
  return tables.map(file.fleet_names, function(name, number)
    local fleet, dying = { name = name }, file.release_mortality[number]
    if dying < 0 or dying > 1 then
      context.warn("%s: the release mortality of %s is not from 0 to 1, and was taken as 1", file.source.path, name)
    else
      fleet.discard_mortality = dying
    end
    add_part(fleet, "landings", file, file.catches[number])
    add_part(fleet, "discards", file, file.catches[file.fleet_count + number])
    return fleet
  end)
end

local weightings = { [2] = "numbers", [3] = "biomass" }

local function mean_f_range(file)
  local first, last = math.tointeger(file.mean_f_range[1]), math.tointeger(file.mean_f_range[2])
  local path, weighting = file.source.path, weightings[file.mean_f_weighting]
  if not (first and last and first <= last) then
    return context.warn("%s: the age range for average F is no first and last age. Set `mean_f_ages`", path)
  elseif weighting and first < last then
    context.warn("%s: ASAP weights its average F by %s, but Shoal's mean F is the plain mean", path, weighting)
  end
  return { first, last }
end

-- A row holds the year, the index, its CV, the values at age and their sample size.
local function index_numbers(source, index, row, weight)
  local by_age = #index.ages == 1 and { [index.ages[1]] = 1 }
    or index.uses_ages and row[#row] > 0 and composition(source, row, 3, index.ages)
  if not by_age then
    return nil
  end
  for _, age in ipairs(index.ages_are_biomass and index.ages or {}) do
    by_age[age] = by_age[age] > 0 and factor_to(source, row, by_age[age], weight[age]) or 0
  end
  local factor = factor_to(source, row, row[2], sum(by_age, index.ages, index.is_biomass and weight))
  for _, age in ipairs(index.ages) do
    by_age[age] = by_age[age] * factor
  end
  return by_age
end

-- ASAP's month 1 is the start of the year, and -1 is the year's mean.
local function month_of(index)
  if index.month == -1 then
    context.warn("%s: '%s' follows the year's mean abundance, and was put at mid-year", index.month_place, index.name)
    return 6
  elseif index.month < 1 then
    local warning = "%s: '%s' has month %g, before ASAP's month 1, and was put at the start of the year"
    context.warn(warning, index.month_place, index.name, index.month)
    return 0
  end
  return index.month - 1
end

local function survey_of(file, index)
  local survey = { name = index.name, month = month_of(index), index = {}, numbers = {} }
  survey.of = index.is_biomass and "biomass" or "numbers"
  survey.weight = (index.is_biomass or index.ages_are_biomass) and index.weight or nil
  local weight = placeholders.fill(index.weight, file.ages)
  for _, year in ipairs(file.years) do
    local row = index.rows[year]
    if row[2] > 0 then
      if row[1] ~= year then
        file.source:fail(row.line, 1, "expected the year %d of '%s', but found %s", year, index.name, row[1])
      end
      survey.index[year], survey.numbers[year] = row[2], index_numbers(file.source, index, row, weight[year])
    end
  end
  if not next(survey.numbers) and #index.ages < #file.ages then
    local warning = "%s: '%s' covers ages %s but has no values at age. Give it that selectivity in the assessment"
    context.warn(warning, file.source.path, index.name, ranges.describe(index.ages))
  end
  return survey
end

local function chosen_indices(file, names)
  return tables.filter(stock.choose_surveys(file.source.path, file.indices, names), function(index)
    if not (names or index.is_used) then
      context.warn("%s: '%s' is switched off, and was left out. `surveys` can name it", file.source.path, index.name)
    end
    return names or index.is_used
  end)
end

---@param file table from `parse`
---@param options table
---@return table fields for `stock.new`
return function(file, options)
  local path, fields = file.source.path, pool_catches(file, options.scale_catch_numbers)
  if file.is_fecundity and not options.maturity then
    errors.raise("%s gives fecundity in place of maturity (its fecundity option is 1). Set `maturity`", path)
  end
  local time = file.spawning_time > 0 and file.spawning_time or nil
  fields.before_spawning, fields.fleets = { fishing = time, natural = time }, fleets_of(file)
  fields.mean_f_range = not options.mean_f_ages and mean_f_range(file) or nil
  fields.ages, fields.weight_start = file.ages, file.spawning_weight
  fields.natural_mortality, fields.maturity = file.natural_mortality, file.maturity
  fields.surveys = tables.map(chosen_indices(file, options.surveys), function(index)
    return survey_of(file, index)
  end)
  return fields
end
