-- A production model under a constant harvest rate, and its past without fishing.
local exact = require "shoal.internal.base.math"
local kernels = require "shoal.native.kernels"

local at_rest = {}

local Stock = {}
Stock.__index = Stock

-- F B = r / p B (1 - (B / K)^p), so B / K = (1 - F p / r)^(1 / p).
function Stock:depletion(f)
  local room = 1 - f * self.shape / self.growth_rate
  return room > 0 and exact.exp(exact.log(room) / self.shape) or 0
end

function Stock.fishing_mortality(_, f)
  return f
end

function Stock:state(f)
  local biomass = self.capacity * self:depletion(f)
  return { biomass = biomass, fishing_mortality = f, catch = f * biomass }
end

function Stock:yield_per_recruit(f)
  return self:state(f).catch
end

---@param fields table of a model
---@return shoal.RestingStock
function at_rest.stock(fields)
  local stock = { growth_rate = fields.growth_rate, capacity = fields.capacity, shape = fields.shape, highest_f = 1 }
  return setmetatable(stock, Stock)
end

---Replays the history with no catch. Each year keeps its process error: the change that the model does not explain.
---@param fields table of a model
---@return table? changed its `biomass` and `history`; nil when there is no past to replay
function at_rest.unfished_past(fields)
  local real, catch, first = fields.history.biomass, fields.history.catch, fields.start_year
  while real[first - 1] and catch[first - 1] do
    first = first - 1
  end
  local function grown(biomass)
    return biomass + kernels.surplus(biomass, fields.growth_rate, fields.capacity, fields.shape)
  end
  local past, biomass = {}, real[first]
  for year = first, fields.start_year - 1 do
    local following = year + 1 < fields.start_year and real[year + 1] or fields.biomass
    past[year] = biomass
    biomass = math.max(1e-100, grown(biomass) + following - (grown(real[year]) - catch[year]))
  end
  return first < fields.start_year and { biomass = biomass, history = { biomass = past } } or nil
end

return at_rest
