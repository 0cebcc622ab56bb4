-- How the catch in numbers divides among the fleets of stock data, and between landings and dead discards.
local conditioning = require "shoal.internal.assessment.conditioning"
local observations = require "shoal.internal.data.observations"
local parts = require("shoal.internal.data.fleets").parts
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local catch_shares = {}

---One fleet's shares of all the fish that fishing kills, by year and age.
---@alias shoal.CatchShares { landings: table<integer, shoal.AtAge>, discards: table<integer, shoal.AtAge> }

-- Each part of a fleet's catch that has numbers, with the table of shares that it fills.
local function sources_of(fleets, shares, at)
  local sources = {}
  for index, fleet in ipairs(fleets) do
    shares[index] = { landings = {}, discards = {} }
    for _, part in ipairs(parts) do
      local numbers = fleet[part .. "_numbers"]
      if next(fleet[part]) and not next(numbers) then
        types.fail(at, "needs numbers at age, but the %s of '%s' are known only in weight", part, fleet.name)
      end
      local ages = tables.set(observations.ages(numbers))
      table.insert(sources, { numbers = numbers, ages = ages, shares = shares[index][part] })
    end
  end
  return sources
end

-- Each source's share of the sum over these years and ages. Nil if nothing is known to have been caught.
local function pooled(sources, years, ages)
  local sums, total = {}, 0
  for _, year in ipairs(years) do
    for _, age in ipairs(ages) do
      local unknown = tables.filter(sources, function(source)
        return source.ages[age] and not source.numbers[year][age]
      end)
      for index, source in ipairs(unknown[1] and {} or sources) do
        local number = source.ages[age] and source.numbers[year][age] or 0
        sums[index], total = (sums[index] or 0) + number, total + number
      end
    end
  end
  return total > 0 and tables.map(sums, function(sum)
    return sum / total
  end) or nil
end

local function mean(lists)
  return lists[1]
    and tables.map(lists[1], function(_, index)
      local total = 0
      for _, list in ipairs(lists) do
        total = total + list[index]
      end
      return total / #lists
    end)
end

-- The shares of all years, at this age or else at the nearest that were ever caught.
local function usual_shares(sources, years, age)
  local distance, shares = 0, pooled(sources, years, { age })
  while not shares do
    distance = distance + 1
    shares = pooled(sources, years, { age - distance, age + distance })
  end
  return shares
end

local function fill_age(sources, age, years, recent, start_year)
  local usual, observed = usual_shares(sources, years, age), {}
  local function set(year, shares)
    for index, source in ipairs(sources) do
      source.shares[year] = source.shares[year] or {}
      source.shares[year][age] = shares[index]
    end
  end
  for _, year in ipairs(years) do
    local shares = pooled(sources, { year }, { age })
    observed[#observed + 1] = tables.find(recent, year) and shares or nil
    set(year, shares or usual)
  end
  set(start_year, mean(observed) or usual)
end

---An age without a catch in a year has its shares of all years. The year after the last has the recent years' mean.
---@param fleets table[] of the stock data
---@param ages integer[]
---@param assessed integer[] years
---@param recent_count integer
---@param at shoal.At
---@return shoal.CatchShares[] shares by fleet
---@return integer[] recent the last years with a catch, of those with numbers for every fleet
function catch_shares.of(fleets, ages, assessed, recent_count, at)
  local shares = {}
  local sources = sources_of(fleets, shares, at)
  local years = tables.filter(assessed, function(year)
    return not tables.filter(sources, function(source)
      return next(source.numbers) and not source.numbers[year]
    end)[1]
  end)
  local fished = tables.filter(years, function(year)
    return pooled(sources, { year }, ages)
  end)
  if not fished[1] then
    types.fail(at, "needs an assessed year in which every fleet's numbers at age are known, and there is none")
  end
  local recent = conditioning.latest(fished, recent_count)
  for _, age in ipairs(ages) do
    fill_age(sources, age, years, recent, assessed[#assessed] + 1)
  end
  return shares, recent
end

return catch_shares
