-- The stock that a procedure perceives by fitting its assessment to the data of each decision.
local assessment = require "shoal.internal.assessment"
local at_age = require "shoal.internal.data.at_age"
local conditioning = require "shoal.internal.assessment.conditioning"
local context = require "shoal.internal.base.context"
local fleets = require "shoal.internal.assessment.fleets"
local ranges = require "shoal.internal.base.ranges"
local stock = require "shoal.internal.evaluation.forecast.stock"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local reassessed = {}

local max_f = 5

---Stops unless the assessment can be fitted again and forecast.
---@param given table a procedure's `perceives`
---@param at shoal.At of that
function reassessed.check(given, at)
  if not given.assessment then
    return
  end
  local fit, fit_at = values.fields(given.assessment), types.inside(at, "assessment")
  if not fit.estimate.fishing_mortality_at_age or assessment.method(given.assessment).module:find("from_tables$") then
    types.fail(fit_at, "must be fitted to data at age: a state_space, catch_at_age, vpa or xsa")
  elseif not next(fit.estimate.mean_f or {}) then
    types.fail(fit_at, 'needs the ages of mean F: give it or its data mean_f_ages, such as "3-6"')
  end
  for _, name in ipairs { "sigma", "rho", "age_correlation", "bias", "f_sigma", "f_bias" } do
    if (given[name] or 0) ~= 0 then
      types.fail(types.inside(at, name), "cannot go with an assessment, whose errors come from the data")
    end
  end
end

---Stops unless the trial gives what the assessment reads.
---@param given table a procedure's `perceives`, with an assessment
---@param fields table of a plain model
---@param at shoal.At
function reassessed.check_model(given, fields, at)
  local has_samples = fields.catch_at_age
    or tables.filter(fields.fleets or {}, function(fleet)
      return fleet.landings_at_age
    end)[1]
  if not has_samples and next(values.fields(given.assessment.data).catch_numbers) then
    types.fail(at, "fits an assessment to catch at age, but model '%s' has no catch_at_age", fields.name)
  elseif (fields.tac_counts or "catch") ~= (given.tac_counts or "catch") then
    types.fail(at, "needs tac_counts = \"%s\", as model '%s' has", fields.tac_counts or "catch", fields.name)
  end
end

-- As much of a model as a forecast reads.
local function model_fields(given, data, past)
  local base, plain = values.private(given.assessment), values.fields(data)
  local f = tables.up_to(past.fishing_mortality, plain.last_year)
  local years = conditioning.latest(tables.keys(f), given.recent_years)
  local fields = conditioning.from_data(data, years, base.settings)
  fields.mean_f_ages = past.mean_f_ages or fields.mean_f_ages
  if past.plus_group ~= nil then
    fields.plus_group = past.plus_group
  end
  fields.note, fields.max_f, fields.tac = plain.note, max_f, {}
  fields.numbers = past.numbers[plain.last_year + 1]
    or conditioning.survivors(plain, past.numbers, f, fields.plus_group)
  fields.history = { numbers = tables.up_to(past.numbers, plain.last_year), fishing_mortality = f }
  fields.selectivity = conditioning.selectivity(f, plain.catch, given.recent_years)
  if given.tac_counts ~= "landings" then
    return fields
  end
  local outputs = { name = fields.name, data = data, estimate = { fishing_mortality_at_age = f } }
  local fit = values.new(values.kind_of(given.assessment), outputs, base)
  fields = fleets.divider(fit, given.tac_counts, { owner = "perceives", key = "tac_counts" })(fields)
  for _, fleet in ipairs(fields.fleets) do
    fleet.discard_mortality = at_age.resolve(fleet.discard_mortality, ranges.expand(fields.ages), types.proportion, {})
  end
  return tables.merge(fields, { tac_counts = given.tac_counts })
end

-- The settings of surveys that these data lack are dropped.
local function changes_for(base, data)
  local absent = {}
  for name in pairs(values.private(base).settings.surveys or {}) do
    if not tables.named(values.fields(data).surveys, name) then
      absent[name] = false
    end
  end
  return { data = data, surveys = next(absent) and absent or nil }
end

local function attempt(given, data, decision)
  local refit = assessment.method(given.assessment).refit or assessment.refit_cold
  local past, reason = refit(given.assessment, changes_for(given.assessment, data), decision.warm)
  if not past then
    return nil, reason
  end
  local fields = model_fields(given, past.data or data, past)
  local assumed = tables.merge(given, { year = decision.year, tac = decision.tacs })
  assumed.sees_recruits = given.sees_recruits and fields.numbers[ranges.expand(fields.ages)[1]] ~= nil
  local assessed = stock.of_model(fields, assumed, { owner = "perceives" })
  local tac, _, spawners = assessed:option("mean_f", 1)
  if tac + spawners < math.huge then
    return assessed, past.warm
  end
  return nil, "gives a forecast that is not finite"
end

---Fits the assessment to these data, and forecasts to the year of the advice.
---@param given table a procedure's `perceives`, with an assessment
---@param data shoal.StockData
---@param decision { year: integer, tacs: table<integer, number>, warm?: table } `warm` is from this replicate's last fit
---@return shoal.AssessedStock? stock nil if the fit failed
---@return any warm for the next fit; or else why it failed
---@return boolean? is_refused whether the assessment raised an error
function reassessed.stock(given, data, decision)
  if given.natural_mortality then
    data = context.quietly(data.with, data, { natural_mortality = given.natural_mortality })
  end
  local succeeded, assessed, detail = pcall(context.quietly, attempt, given, data, decision)
  if succeeded then
    return assessed, detail
  elseif type(assessed) ~= "string" or assessed:find("^%[shoal%]") or assessed:find("interrupted") then
    error(assessed, 0) -- a fault of Shoal's, not of the data
  end
  return nil, assessed, true
end

return reassessed
