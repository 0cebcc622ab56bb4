-- Random stocks with fleets, and their projection worked out in plain Lua from the manual's equations.
local ranges = require "shoal.internal.base.ranges"
local shoal = require "shoal"
local stocks = require "support.stocks"
local tables = require "shoal.internal.base.tables"

local fleets = {}

local uniform = stocks.uniform

local function by_age(ages, lowest, highest)
  return tables.map(ages, function()
    return uniform(lowest, highest)
  end)
end

local function random_fleet(name, ages, control, level)
  return {
    name = name,
    [control] = level,
    selectivity = by_age(ages, 0.05, 1),
    retention = by_age(ages, 0.3, 1),
    discard_mortality = uniform(0, 1),
    weight = math.random() < 0.5 and by_age(ages, 1, 4) or nil,
    discard_weight = math.random() < 0.5 and by_age(ages, 0.1, 1) or nil,
  }
end

-- Two to four fleets in the TAC, and one outside it. Call math.randomseed first.
function fleets.random(control)
  local plain = stocks.random()
  local ages, list, left = ranges.expand(plain.ages), {}, 1
  for index = math.random(2, 4), 1, -1 do
    local level = index == 1 and left or left * uniform(0.2, 0.7)
    list[#list + 1], left = random_fleet("fleet " .. index, ages, control, level), left - level
  end
  table.insert(list, math.random(#list), random_fleet("bycatch", ages, "fishing_mortality", uniform(0, 0.1)))
  return plain:with {
    selectivity = false,
    fleets = list,
    tac_counts = math.random() < 0.5 and "landings" or "catch",
    before_spawning = { fishing = by_age(ages, 0, 1), natural = uniform(0, 1) },
    mean_f_ages = ("%d-%d"):format(ages[2], ages[4]),
    recruitment = shoal.recruitment.beverton_holt { alpha = 1000, beta = 2000, sigma = 0, lag = math.random(0, 1) },
    surveys = {
      { name = "eggs", of = "spawning_biomass", q = 2, sigma = 0 },
      { name = "june", month = 5, selectivity = 1, q = 1, sigma = 0 },
    },
  }
end

-- The year's series and survivors when the fleets have these F's.
local function fish(model, numbers, f)
  local is_pope, year, survivors = model.fishing == "pope", {}, {}
  local function add(key, value)
    year[key] = (year[key] or 0) + value
  end
  local mean_ages = ranges.expand(model.mean_f_ages)
  for _, age in ipairs(ranges.expand(model.ages)) do
    local m, dying = model.natural_mortality[age], 0
    for index, fleet in ipairs(model.fleets) do
      local kept = fleet.retention[age]
      dying = dying + f[index] * fleet.selectivity[age] * (kept + fleet.discard_mortality[age] * (1 - kept))
    end
    local rate = is_pope and -math.log(1 - dying) or dying
    local exposed = numbers[age] * (is_pope and math.exp(-m / 2) or (1 - math.exp(-m - rate)) / (m + rate))
    for index, fleet in ipairs(model.fleets) do
      local met, weight = f[index] * fleet.selectivity[age] * exposed, (fleet.weight or model.weight_mid)[age]
      local landed = met * fleet.retention[age] * weight
      local discarded = met
        * (1 - fleet.retention[age])
        * fleet.discard_mortality[age]
        * (fleet.discard_weight and fleet.discard_weight[age] or weight)
      for _, whose in ipairs { "", "@" .. fleet.name } do
        add("landings" .. whose, landed)
        add("discards" .. whose, discarded)
        add("catch" .. whose, landed + discarded)
      end
    end
    local before = model.before_spawning
    local spawners = numbers[age] * model.weight_start[age] * model.maturity[age]
    add("spawning_biomass", spawners * math.exp(-before.fishing[age] * rate - before.natural[age] * m))
    add("mean_f", tables.find(mean_ages, age) and rate / #mean_ages or 0)
    local in_june = math.exp(-m * 5 / 12) * (is_pope and 1 - dying * 5 / 12 or math.exp(-rate * 5 / 12))
    add("survey:june", numbers[age] * model.weight_mid[age] * in_june)
    survivors[age] = numbers[age] * math.exp(-m - rate)
  end
  year["survey:eggs"] = 2 * year.spawning_biomass
  return year, survivors
end

-- Scales each F by what its fleet lacks, or with efforts by what all lack.
local function improve(model, f, year, tac)
  local total = 0
  for _, fleet in ipairs(model.fleets) do
    total = total + (fleet.effort and year[model.tac_counts .. "@" .. fleet.name] or 0)
  end
  for index, fleet in ipairs(model.fleets) do
    local own = year[model.tac_counts .. "@" .. fleet.name]
    f[index] = f[index] * (fleet.share and fleet.share * tac / own or fleet.effort and tac / total or 1)
  end
end

-- The series by year under a constant TAC that the stock can supply.
function fleets.project(model, tac, last_year)
  local ages, numbers, years = ranges.expand(model.ages), {}, {}
  for _, age in ipairs(ages) do
    numbers[age] = model.numbers[age]
  end
  for year = model.start_year, last_year do
    local f, survivors = tables.map(model.fleets, function(fleet)
      return fleet.fishing_mortality or 0.01 * (fleet.effort or 1)
    end)
    for _ = 1, 40 do
      years[year], survivors = fish(model, numbers, f)
      improve(model, f, years[year], tac)
      if year > model.start_year then
        local spawners = years[year - model.recruitment.lag].spawning_biomass
        numbers[ages[1]] = 1000 * spawners / (2000 + spawners)
      end
    end
    years[year].recruitment, numbers = numbers[ages[1]], { [ages[1]] = 1 }
    for position = 2, #ages do
      numbers[ages[position]] = survivors[ages[position - 1]]
    end
    numbers[ages[#ages]] = numbers[ages[#ages]] + (model.plus_group and survivors[ages[#ages]] or 0)
  end
  return years
end

-- For a design's `record`: every series of every fleet.
function fleets.record(model)
  local record = {}
  for _, fleet in ipairs(model.fleets) do
    for _, of in ipairs { "catch", "landings", "discards", "mean_f", "fishing_mortality" } do
      table.insert(record, { of = of, fleet = fleet.name })
    end
  end
  return record
end

return fleets
