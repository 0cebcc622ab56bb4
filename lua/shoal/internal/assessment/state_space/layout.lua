-- The settings and data of a state-space assessment, resolved to years, ages and shared parameters.
local at_age = require "shoal.internal.data.at_age"
local declaration = require "shoal.internal.assessment.state_space.fields"
local groups = require "shoal.internal.assessment.state_space.groups"
local mean_f = require "shoal.internal.assessment.mean_f"
local observed = require "shoal.internal.assessment.state_space.observed"
local ranges = require "shoal.internal.base.ranges"
local sparse_data = require "shoal.internal.assessment.state_space.sparse_data"
local spawning = require "shoal.internal.assessment.spawning"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local layouts = {}

---Ages that share an F.
---@class shoal.FishingGroup
---@field ages integer[]
---@field sd shoal.Shared
---@field keys table<integer, string> of its elements of log_f, by year

---@class shoal.StateSpaceLayout
---@field settings table
---@field data table the fields of the stock data
---@field ages integer[]
---@field first integer the first year with a catch at age
---@field last integer the last year with any observation
---@field last_catch integer
---@field plus_group boolean
---@field recruitment string its form
---@field fishing shoal.FishingGroup[]
---@field fishing_group table<integer, shoal.FishingGroup> by age, for those that are fished
---@field fishing_correlation string
---@field process_sd table<integer, shoal.Shared> by age
---@field numbers_key table<integer, table<integer, string>> of the elements of log_numbers, by year and age
---@field unseen_ages integer[] of the first year, whose numbers follow the age before
---@field mean_f_ages integer[]
---@field fleets shoal.ObservedFleet[]
---@field pools table<string, shoal.Pool> by parameter
---@field inputs table the numbers that a recorded objective can have replaced

local shared_parameters = {
  "correlation_factor",
  "log_catch_multiplier",
  "log_correlation_distance",
  "log_fishing_sd",
  "log_power",
  "log_process_sd",
  "log_q",
  "log_sigma",
  "log_variance_power",
}

local function caught(data)
  local years, ages = {}, {}
  for year, row in pairs(data.catch_numbers) do
    for age, number in pairs(year >= data.first_year and row or {}) do
      if number > 0 then
        years[year], ages[age] = true, true
      end
    end
  end
  return tables.keys(years), tables.keys(ages)
end

-- An age that was never caught shares the F of the age before it.
local function default_fishing(self, caught_ages)
  local keys, own = {}, tables.set { table.unpack(caught_ages, 1, math.max(#caught_ages - 1, 1)) }
  for age = caught_ages[1], self.ages[#self.ages] do
    keys[age] = own[age] and age or keys[age - 1]
  end
  return { keys = keys }
end

-- In the order of their keys, or else of their ages: the order sets the distances of an "ar1" correlation.
local function fishing_groups(self, caught_ages)
  local at, by_rank, by_id = declaration:at("fishing", "ages"), {}, {}
  local ids = groups.resolve(self.settings.fishing.ages or default_fishing(self, caught_ages), self.ages, "", at)
  for age, id in pairs(ids) do
    by_id[id] = by_id[id] or { ages = {}, keys = {} }
    table.insert(by_id[id].ages, age)
    by_rank[math.type(id) and id or by_id[id].ages[1]] = by_id[id]
  end
  if not next(ids) then
    types.fail(at, "leaves out every age")
  end
  return tables.map(tables.keys(by_rank), function(rank)
    local ages = by_rank[rank].ages
    local seen = tables.filter(ages, function(age)
      return tables.find(caught_ages, age)
    end)
    if not seen[1] then
      types.fail(at, "gives an F to %s, with no catch above 0 to inform it", groups.describe(ages))
    end
    return by_rank[rank]
  end)
end

local function add_fishing(self, caught_ages)
  local settings, at = self.settings.fishing, declaration:at("fishing", "sd")
  local ids = groups.resolve(settings.sd or "all", self.ages, "", at)
  self.fishing, self.fishing_group = fishing_groups(self, caught_ages), {}
  self.fishing_correlation = self.fishing[2] and (settings.correlation or "ar1") or "independent"
  for _, group in ipairs(self.fishing) do
    groups.check_covers(ids, { group.ages[1] }, at)
    for _, age in ipairs(group.ages) do
      self.fishing_group[age] = group
      group.sd = groups.share(self.pools.log_fishing_sd, ids[group.ages[1]], "", age)
    end
  end
end

local function add_process(self)
  local ages, at = self.ages, declaration:at("process_sd")
  local ids = groups.resolve(self.settings.process_sd or { ages[1], ages[2] .. "+" }, ages, "", at)
  groups.check_covers(ids, ages, at)
  self.process_sd = {}
  for _, age in ipairs(ages) do
    self.process_sd[age] = groups.share(self.pools.log_process_sd, ids[age], "", age)
  end
end

-- Observations that each have a q to themselves are fitted exactly, and leave nothing to estimate an sd from.
local function check_informed(self)
  local uses, spare = {}, {}
  for _, fleet in ipairs(self.fleets) do
    for _, row in pairs(fleet.values) do
      for age, q in pairs(fleet.q) do
        uses[q.key] = (uses[q.key] or 0) + (row[age] and 1 or 0)
      end
    end
  end
  for _, fleet in ipairs(self.fleets) do
    for age, sd in pairs(fleet.sd) do
      spare[sd.key] = spare[sd.key] or not fleet.q[age] or uses[fleet.q[age].key] > 1
    end
  end
  for key, is_informed in pairs(spare) do
    if not is_informed then
      local text =
        "cannot inform the sd of %s, where each observation has a q of its own. Share the sd, or drop the survey"
      types.fail(declaration:at("data"), text, key)
    end
  end
end

local function name_states(self)
  self.numbers_key = {}
  for year = self.first, self.last do
    self.numbers_key[year] = {}
    for _, age in ipairs(self.ages) do
      self.numbers_key[year][age] = ("age %d in %d"):format(age, year)
    end
    for _, group in ipairs(self.fishing) do
      group.keys[year] = ("%s in %d"):format(groups.describe(group.ages), year)
    end
  end
end

local function by_year(self, resolved)
  local rows = {}
  for year = self.first, self.last do
    rows[year] = tables.merge(at_age.in_year(resolved, year))
  end
  return rows
end

-- The spawning biomass that a fish at the start of the year gives, if there is no fishing.
local function spawner_weights(self)
  local rows = by_year(self, self.data.weight_start)
  for year, row in pairs(rows) do
    local maturity, survival = at_age.in_year(self.data.maturity, year), spawning.survival(self.data, year)
    for age, weight in pairs(row) do
      row[age] = weight * maturity[age] * (survival and survival[age] or 1)
    end
  end
  return rows
end

local function inputs_of(self)
  local data, inputs = self.data, { spawner_weight = spawner_weights(self), observed = {}, survey_weight = {} }
  for _, name in ipairs { "natural_mortality", "weight_start", "weight_mid" } do
    inputs[name] = by_year(self, data[name])
  end
  inputs.fishing_before_spawning = data.before_spawning and by_year(self, data.before_spawning.fishing)
  for _, fleet in ipairs(self.fleets) do
    inputs.observed[fleet.name] = observed.logs(fleet)
    local weight = fleet.index_of == "biomass" and fleet.survey.weight
    inputs.survey_weight[fleet.name] = weight and by_year(self, weight) or nil
  end
  return inputs
end

---@param settings table checked against the declaration, with any SAM configuration already applied
---@return shoal.StateSpaceLayout
function layouts.new(settings)
  local data = values.fields(settings.data)
  local self = { settings = settings, data = data, ages = ranges.expand(data.ages), pools = {} }
  local years, caught_ages = caught(data)
  if #years < 3 or #self.ages < 2 then
    types.fail(declaration:at("data"), "needs catch_numbers in three years or more, and two ages or more")
  elseif not data.surveys[1] then
    types.fail(declaration:at("data"), "has no survey, and catches alone do not determine the size of the stock")
  end
  self.first, self.last_catch = years[1], math.max(data.last_year, years[#years])
  self.plus_group = settings.plus_group or settings.plus_group == nil and data.plus_group
  self.recruitment = settings.recruitment.form or "random_walk"
  for _, name in ipairs(shared_parameters) do
    self.pools[name] = {}
  end
  add_fishing(self, caught_ages)
  add_process(self)
  self.mean_f_ages = mean_f.ages(settings, data, declaration:at("mean_f_ages")) or tables.keys(self.fishing_group)
  self.fleets, self.last = observed.fleets(self), self.last_catch
  for _, fleet in ipairs(self.fleets) do
    self.last = math.max(self.last, fleet.rows[#fleet.rows].year)
  end
  for _, pool in pairs(self.pools) do
    groups.name(pool)
  end
  check_informed(self)
  self.unseen_ages = settings.unseen_cohorts == "free" and {} or sparse_data.unseen_ages(self)
  name_states(self)
  self.inputs = inputs_of(self)
  return self
end

---The layout with other data, which must have the same years and gaps.
---@param layout shoal.StateSpaceLayout
---@param data table the fields of the stock data
---@return shoal.StateSpaceLayout
function layouts.with_data(layout, data)
  local self = tables.merge(layout, { data = data })
  self.fleets = tables.map(layout.fleets, function(fleet)
    local survey, seen = fleet.survey and tables.named(data.surveys, fleet.name), {}
    local numbers = survey and survey.numbers or data.catch_numbers
    for year, row in next, fleet.values do
      seen[year] = {}
      for age in next, row do
        seen[year][age] = fleet.kind == "index" and survey.index[year] or numbers[year][age]
      end
    end
    return tables.merge(fleet, { survey = survey, values = seen })
  end)
  self.inputs = inputs_of(self)
  return self
end

return layouts
