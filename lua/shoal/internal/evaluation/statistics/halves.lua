-- Estimates from random halves of the replicates: the delete-d jackknife (Shao and Wu 1989), which suits quantiles.
-- The halves depend only on the number of replicates, so those of two procedures are paired.
local columns = require "shoal.native.columns"
local quantiles = require "shoal.native.quantiles"
local tables = require "shoal.internal.base.tables"

local halves = {}

local most_blocks, half_count = 100, 200

---@class shoal.Halves
---@field blocks integer replicates are kept or left out in this many runs of neighbours
---@field block_of integer[] by replicate
---@field sizes integer[] by block
---@field inflation number turns the variance between halves into that of the whole sample's estimate
---@field [integer] integer[] the blocks of each half

---@param replicates integer at least 2
---@return shoal.Halves
function halves.new(replicates)
  local blocks = math.min(replicates, most_blocks)
  local kept, order, state = blocks // 2, tables.sequence(1, blocks), 1
  local self = { blocks = blocks, block_of = {}, sizes = {}, inflation = kept / (blocks - kept) }
  for replicate = 1, replicates do
    local block = (replicate - 1) * blocks // replicates + 1
    self.block_of[replicate], self.sizes[block] = block, (self.sizes[block] or 0) + 1
  end
  for half = 1, half_count do
    for position = 1, kept do
      state = state * 6364136223846793005 + 1442695040888963407 -- Knuth's MMIX generator
      local other = position + (state >> 33) % (blocks - position + 1)
      order[position], order[other] = order[other], order[position]
    end
    self[half] = table.move(order, 1, kept, 1, {})
  end
  return self
end

local function total(by_block, half)
  local sum = 0
  for index = 1, #half do
    sum = sum + by_block[half[index]]
  end
  return sum
end

---A column's mean in each half.
---@param self shoal.Halves
---@param column shoal.Column
---@return number[]
function halves.means(self, column)
  local sums = {}
  for replicate, value in ipairs(column:list()) do
    local block = self.block_of[replicate]
    sums[block] = (sums[block] or 0) + value
  end
  return tables.map(self, function(half)
    return total(sums, half) / total(self.sizes, half)
  end)
end

-- A pool cut into blocks. Neighbouring columns of one weight, such as a trial's years, are joined.
local function strata_of(self, pool)
  local strata = {}
  for index, column in ipairs(pool) do
    if pool.weights[index] ~= pool.weights[index - 1] then
      table.insert(strata, { weight = pool.weights[index] })
    end
    local stratum = strata[#strata]
    for replicate, value in ipairs(column:list()) do
      local block = self.block_of[replicate]
      stratum[block] = stratum[block] or {}
      table.insert(stratum[block], value)
    end
  end
  return tables.map(strata, function(stratum)
    return tables.merge(
      tables.map(stratum, function(list)
        return columns.from_list(list)
      end),
      { weight = stratum.weight }
    )
  end)
end

---A pool's quantile in each half.
---@param self shoal.Halves
---@param pool shoal.Pool
---@param probability number
---@param rule? "type7"|"order"
---@return number[]
function halves.quantiles(self, pool, probability, rule)
  local strata = strata_of(self, pool)
  return tables.map(self, function(half)
    local kept, weights, size = {}, {}, total(self.sizes, half)
    for _, stratum in ipairs(strata) do
      for _, block in ipairs(half) do
        table.insert(kept, stratum[block])
        weights[#kept] = stratum.weight * #stratum[block] / size
      end
    end
    return quantiles.of({ kept }, weights, { probability }, rule)[1][1]
  end)
end

return halves
