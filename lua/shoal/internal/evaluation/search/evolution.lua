-- Differential evolution in the unit cube (Storn and Price 1997), with the current-to-pbest step of Zhang and
-- Sanderson (2009) and Deb's (2000) ranking for constraints. It only compares scores, so steps and kinks do no harm.
local native = require "shoal.native.tape"
local tables = require "shoal.internal.base.tables"

local evolution = {}

---@class shoal.Candidate
---@field x number[] each from 0 to 1
---@field cost number the lower the better
---@field violation number 0 when every constraint is met

local crossover = 0.9
local leading_share = 0.25
local patience = 20 -- generations

local function is_better(first, second)
  if first.violation ~= second.violation then
    return first.violation < second.violation
  end
  return first.cost < second.cost
end

-- Ties keep their order, which table.sort alone does not promise.
local function ranked(candidates)
  local order = tables.sequence(1, #candidates)
  table.sort(order, function(a, b)
    return is_better(candidates[a], candidates[b]) or not is_better(candidates[b], candidates[a]) and a < b
  end)
  return tables.map(order, function(index)
    return candidates[index]
  end)
end

local function generator(seed)
  local count = 0
  return function()
    count = count + 1
    return native.uniform(seed, 0, count)
  end
end

local function take(list, uniform)
  return table.remove(list, 1 + math.floor(uniform() * #list))
end

local function latin_hypercube(size, dimensions, uniform)
  local points = {}
  for dimension = 1, dimensions do
    local strata = tables.sequence(1, size)
    for index = 1, size do
      points[index] = points[index] or {}
      points[index][dimension] = (take(strata, uniform) - uniform()) / size
    end
  end
  return points
end

-- x + F (leader - x) + F (a - b). A step past a bound goes half way to it.
local function challenger(population, index, uniform)
  local others = tables.join(population)
  local own = table.remove(others, index).x
  local leader = population[1 + math.floor(uniform() * leading_share * #population)].x
  local a, b = take(others, uniform).x, take(others, uniform).x
  local weight, always = 0.5 + 0.5 * uniform(), 1 + math.floor(uniform() * #own)
  return tables.map(own, function(x, dimension)
    if uniform() >= crossover and dimension ~= always then
      return x
    end
    local moved = x + weight * (leader[dimension] - x + a[dimension] - b[dimension])
    return moved < 0 and x / 2 or moved > 1 and (x + 1) / 2 or moved
  end)
end

local function has_settled(population, tolerance)
  local best, worst = population[1], population[#population]
  if worst.violation == 0 and worst.cost - best.cost < tolerance * math.abs(best.cost) then
    return true
  end
  for _, candidate in ipairs(population) do
    for dimension, x in ipairs(candidate.x) do
      if math.abs(x - best.x[dimension]) > tolerance then
        return false
      end
    end
  end
  return true
end

-- On a rough surface some candidates stay on peaks of their own, and so never agree.
local function has_stalled(bests, tolerance)
  local earlier, best = bests[#bests - patience], bests[#bests]
  return earlier ~= nil
    and earlier.violation - best.violation <= tolerance * earlier.violation
    and earlier.cost - best.cost <= tolerance * math.abs(best.cost)
end

---@param score fun(points: number[][], generation: integer): shoal.Candidate[] is given a whole generation at once
---@param options { start: number[], candidates: integer, generations: integer, tolerance: number, seed: integer }
---@return shoal.Candidate best, boolean settled
function evolution.minimise(score, options)
  local uniform = generator(options.seed)
  local spread = latin_hypercube(options.candidates - 1, #options.start, uniform)
  local population = ranked(score(tables.join({ options.start }, spread), 1))
  local bests = { population[1] }
  for generation = 2, options.generations do
    local points = tables.map(population, function(_, index)
      return challenger(population, index, uniform)
    end)
    population = ranked(tables.map(score(points, generation), function(candidate, index)
      return is_better(population[index], candidate) and population[index] or candidate
    end))
    bests[generation] = population[1]
    if has_settled(population, options.tolerance) or has_stalled(bests, options.tolerance) then
      return population[1], true
    end
  end
  return population[1], false
end

return evolution
