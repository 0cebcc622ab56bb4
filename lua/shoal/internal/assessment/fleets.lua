-- Divides the one fishery of an assessment's model among the fleets of its data, by their shares of the catch at age.
local at_age = require "shoal.internal.data.at_age"
local catch_shares = require "shoal.internal.assessment.catch_shares"
local conditioning = require "shoal.internal.assessment.conditioning"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local fleets = {}

-- By year and age, as shares of all the fish killed: those that the fleet kills, and those that it meets. It meets
-- its landings, and its dead discards over the share that die.
local function fates(fleet, shares)
  local killed, met, retention = {}, {}, {}
  for year, landed in pairs(shares.landings) do
    killed[year], met[year], retention[year] = {}, {}, {}
    for age, share in pairs(landed) do
      local dead = shares.discards[year][age]
      killed[year][age], met[year][age] = share + dead, share + (dead > 0 and dead / fleet.discard_mortality or 0)
      retention[year][age] = dead > 0 and share / met[year][age] or 1
    end
  end
  return killed, met, retention
end

local function counted_weight(fleet, years, tac_counts)
  local total = 0
  for _, year in ipairs(years) do
    total = total + (fleet.landings[year] or 0) + (tac_counts ~= "landings" and fleet.discards[year] or 0)
  end
  return total
end

local function describe(fleet, shares, assessed, recent_count, at)
  if fleet.discard_mortality == 0 and next(fleet.discards_numbers) then
    types.fail(at, "cannot tell what '%s' meets: it has dead discards, but a discard_mortality of 0", fleet.name)
  end
  local function weights(name)
    return conditioning.weights(fleet[name], assessed, recent_count, fleet.placeholders[name])
  end
  local killed, met, retention = fates(fleet, shares)
  local fields = { name = fleet.name, retention = retention, discard_mortality = fleet.discard_mortality }
  fields.weight, fields.discard_weight = weights("landings_weight"), weights("discards_weight")
  local last = assessed[#assessed]
  local past = { landings = tables.up_to(fleet.landings, last), discards = tables.up_to(fleet.discards, last) }
  return { fields = fields, killed = killed, met = met, past = past }
end

local function product(first, second, divisor)
  local row = {}
  for age, value in next, first do
    row[age] = value * second[age] / divisor
  end
  return row
end

-- With a peak of 1. In a year without a catch, a fleet has the selectivity of the whole fishery.
local function selectivity_of(whole, met)
  local by_year = {}
  for year, shares in next, met do
    local row = at_age.in_year(whole, year)
    local highest = at_age.highest(product(row, shares, 1))
    by_year[year] = highest > 0 and product(row, shares, highest) or row
  end
  return by_year
end

local function partial_f(total, killed)
  local by_year = {}
  for year, shares in next, killed do
    by_year[year] = total[year] and product(total[year], shares, 1)
  end
  return by_year
end

local function recent_f(total, met, recent)
  local sum = 0
  for _, year in ipairs(recent) do
    sum = sum + at_age.highest(product(total[year], met[year], 1))
  end
  return sum / #recent
end

local function total_landings(data, year, at)
  local total = 0
  for _, fleet in ipairs(data.fleets) do
    total = total
      + (
        fleet.landings[year]
        or next(fleet.landings) and types.fail(at, "needs the landings of '%s' in %d", fleet.name, year)
        or 0
      )
  end
  return total
end

---A fleet has its share of the recent years' catch, or of the landings if the TAC counts those. One that had no part
---in that keeps its recent F, outside the TAC.
---@param fit shoal.Assessment
---@param tac_counts? string
---@param at shoal.At
---@return fun(fields: table): table divide changes the fields of a model with one fishery, and returns them
function fleets.divider(fit, tac_counts, at)
  local data, recent_count = values.fields(values.fields(fit).data), values.private(fit).settings.recent_years
  if not (data and data.fleets[1]) then
    types.fail(at, "needs data with fleets, or with landings and discards apart, and those of '%s' have none", fit.name)
  end
  local assessed = tables.keys(values.fields(fit.estimate).fishing_mortality_at_age)
  local shares, recent = catch_shares.of(data.fleets, ranges.expand(data.ages), assessed, recent_count, at)
  local total = 0
  local described = tables.map(data.fleets, function(fleet, index)
    local counted = counted_weight(fleet, recent, tac_counts)
    total = total + counted
    return tables.merge(describe(fleet, shares[index], assessed, recent_count, at), { counted = counted })
  end)
  if total == 0 then
    types.fail(at, "finds nothing that the TAC counts in %s, so it cannot give shares", ranges.describe(recent))
  end
  local tac = tac_counts == "landings" and { [data.last_year] = total_landings(data, data.last_year, at) }
  return function(fields)
    local f, past = fields.history.fishing_mortality, {}
    fields.fleets = tables.map(described, function(fleet)
      past[fleet.fields.name] = tables.merge(fleet.past, { fishing_mortality = partial_f(f, fleet.killed) })
      local control = fleet.counted > 0 and { share = fleet.counted / total }
        or { fishing_mortality = recent_f(f, fleet.met, recent) }
      return tables.merge(fleet.fields, control, { selectivity = selectivity_of(fields.selectivity, fleet.met) })
    end)
    fields.history.fleets, fields.selectivity, fields.tac = past, nil, tac or fields.tac
    if fields.changes and fields.changes.selectivity then -- each fleet's varies as the whole fishery's did
      fields.changes.fleets = {}
      for _, fleet in ipairs(fields.fleets) do
        fields.changes.fleets[fleet.name] = { selectivity = fields.changes.selectivity }
      end
      fields.changes.selectivity = nil
    end
    return fields
  end
end

return fleets
