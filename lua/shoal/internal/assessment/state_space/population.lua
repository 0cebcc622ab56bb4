-- The stock that the random effects describe, and what is expected of it. For plain and traced numbers.
local exact = require "shoal.internal.base.math"
local tables = require "shoal.internal.base.tables"

local exp, log = exact.exp, exact.log

local population = {}

---One year of the stock. Its tables are by age, and `log_f` lacks the ages that are not fished.
---@class shoal.StockYear
---@field year integer
---@field log_n shoal.AtAge
---@field n shoal.AtAge
---@field log_f shoal.AtAge
---@field f shoal.AtAge
---@field z shoal.AtAge
---@field caught shoal.AtAge the share of the numbers
---@field spawning_biomass number
---@field biomass number
---@field catch number

local function sum(ages, term)
  local total = term(ages[1])
  for position = 2, #ages do
    total = total + term(ages[position])
  end
  return total
end

local function add_totals(ages, now, inputs)
  local year, n = now.year, now.n
  local before = inputs.fishing_before_spawning and inputs.fishing_before_spawning[year]
  now.spawning_biomass = sum(ages, function(age)
    return (before and n[age] * exp(-before[age] * now.f[age]) or n[age]) * inputs.spawner_weight[year][age]
  end)
  now.biomass = sum(ages, function(age)
    return n[age] * inputs.weight_start[year][age]
  end)
  now.catch = sum(ages, function(age)
    return n[age] * now.caught[age] * inputs.weight_mid[year][age]
  end)
end

---@param layout shoal.StateSpaceLayout
---@param p table the parameters and random effects
---@param inputs table in the shape of the layout's
---@return table<integer, shoal.StockYear>
function population.years(layout, p, inputs)
  local stock = {}
  for year = layout.first, layout.last do
    local now = { year = year, log_n = {}, n = {}, log_f = {}, f = {}, z = {}, caught = {} }
    for _, age in ipairs(layout.ages) do
      local group, m = layout.fishing_group[age], inputs.natural_mortality[year][age]
      local log_n, log_f = p.log_numbers[layout.numbers_key[year][age]], group and p.log_f[group.keys[year]]
      local f = group and exp(log_f) or 0
      local z = group and f + m or m
      now.log_n[age], now.n[age], now.log_f[age], now.f[age], now.z[age] = log_n, exp(log_n), log_f, f, z
      now.caught[age] = group and f / z * (1 - exp(-z)) or 0
    end
    add_totals(layout.ages, now, inputs)
    stock[year] = now
  end
  return stock
end

-- Ricker: R = a S exp(-b S). Beverton-Holt: R = a S / (1 + b S). The first year's spawners stand for earlier ones.
local function log_recruits(layout, p, stock, year)
  local form, age = layout.recruitment, layout.ages[1]
  if form == "random_walk" then
    return stock[year - 1].log_n[age]
  elseif form == "constant" then
    return p.log_recruitment_a
  end
  local spawners = stock[math.max(year - age, layout.first)].spawning_biomass
  local crowding = exp(p.log_recruitment_b) * spawners
  return p.log_recruitment_a + log(spawners) - (form == "ricker" and crowding or exact.log1p(crowding))
end

---The mean of the log numbers at an age, given the years before.
---@param layout shoal.StateSpaceLayout
---@param p table
---@param stock table<integer, shoal.StockYear>
---@param year integer after the first
---@param age integer
---@return number
function population.expected_log_numbers(layout, p, stock, year, age)
  if age == layout.ages[1] then
    return log_recruits(layout, p, stock, year)
  end
  local before = stock[year - 1]
  local survivors = before.log_n[age - 1] - before.z[age - 1]
  if layout.plus_group and age == layout.ages[#layout.ages] then
    return log(exp(survivors) + exp(before.log_n[age] - before.z[age]))
  end
  return survivors
end

local function at_survey(fleet, now, age)
  return fleet.time == 0 and now.log_n[age] or now.log_n[age] - fleet.time * now.z[age]
end

local function surveyed(fleet, now, weights)
  return sum(fleet.index_ages, function(age)
    return weights and exp(at_survey(fleet, now, age)) * weights[age] or exp(at_survey(fleet, now, age))
  end)
end

-- The mid-year biomass, with each age weighted by its share of the summed F.
local function exploitable(layout, now, inputs)
  return sum(layout.ages, function(age)
    return now.f[age] * now.n[age] * exp(-0.5 * now.z[age]) * inputs.weight_mid[now.year][age]
  end) / exact.sum(now.f)
end

local totals = { spawning_biomass = "spawning_biomass", catch = "catch", total_catch = "catch" }

local function total(layout, fleet, now, inputs)
  local of = fleet.index_of
  if totals[of] then
    return now[totals[of]]
  elseif of == "exploitable_biomass" then
    return exploitable(layout, now, inputs)
  elseif of == "stock_biomass" then
    return surveyed(fleet, now, inputs.weight_start[now.year])
  end
  local weights = of == "biomass" and (inputs.survey_weight[fleet.name] or inputs.weight_mid)
  return surveyed(fleet, now, weights and weights[now.year])
end

---The log of what a fleet sees at an age, before its catchability, power or multiplier.
---@param layout shoal.StateSpaceLayout
---@param fleet shoal.ObservedFleet
---@param now shoal.StockYear
---@param age integer
---@param inputs table
---@return number
function population.log_seen(layout, fleet, now, age, inputs)
  local is_catch = fleet.kind == "catch"
  if fleet.kind == "index" then
    return log(total(layout, fleet, now, inputs))
  elseif age == fleet.plus_age then
    return log(sum(tables.sequence(age, layout.ages[#layout.ages]), function(older)
      return is_catch and now.n[older] * now.caught[older] or exp(at_survey(fleet, now, older))
    end))
  end
  return is_catch and now.log_n[age] + log(now.caught[age]) or at_survey(fleet, now, age)
end

return population
