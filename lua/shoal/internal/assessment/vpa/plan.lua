-- Checks a VPA's settings against its data, and decides how each cohort is rebuilt.
local at_age = require "shoal.internal.data.at_age"
local catches = require "shoal.internal.assessment.vpa.catches"
local context = require "shoal.internal.base.context"
local declaration = require "shoal.internal.assessment.vpa.fields"
local errors = require "shoal.internal.base.errors"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local tuning = require "shoal.internal.assessment.past.tuning"
local types = require "shoal.internal.base.types"

---@class shoal.VpaPlan
---@field ages integer[]
---@field oldest integer the last age that is not a plus group
---@field estimated integer[] ages of the survivors that are parameters
---@field anchored integer[] ages in the last year whose survivors are estimated or given
---@field assumed integer[] those whose F comes from the selectivity
---@field catch table<integer, shoal.AtAge>
---@field m table<integer, shoal.AtAge>
---@field surveys shoal.Tuning[]

local function fail(field, ...)
  types.fail(declaration:at(field), ...)
end

-- The ages, in the year after the last catch, of the cohorts that the fitted surveys see.
local function seen_cohorts(plan)
  local seen = {}
  for _, survey in ipairs(plan.surveys) do
    for _, point in ipairs(survey.counted) do
      for _, age in ipairs(point.ages) do
        seen[age + plan.last_year + 1 - point.year] = true
      end
    end
  end
  return seen
end

local function check_survivor_ages(plan, field, ages)
  if ages[1] and (ages[1] < plan.ages[1] or ages[#ages] > plan.oldest) then
    local reason = plan.plus_group and ", since the plus group follows from the oldest age's F" or ""
    fail(field, "has ages %s, but they must lie in %d-%d%s", ranges.describe(ages), plan.ages[1], plan.oldest, reason)
  end
end

local function choose_estimated(plan, settings)
  local seen = seen_cohorts(plan)
  local estimated = settings.estimated_ages and ranges.expand(settings.estimated_ages, plan.oldest)
    or tables.filter(plan.ages, function(age)
      return age <= plan.oldest and seen[age] and not plan.survivors[age]
    end)
  check_survivor_ages(plan, "survivors", tables.keys(plan.survivors))
  check_survivor_ages(plan, "estimated_ages", estimated)
  for _, age in ipairs(estimated) do
    if plan.survivors[age] then
      fail("estimated_ages", "includes %d, whose survivors are given", age)
    elseif not seen[age] then
      fail(
        "estimated_ages",
        "includes %d, but no fitted survey has seen the cohort of that age in %d",
        age,
        plan.last_year + 1
      )
    end
  end
  return estimated
end

local function require_fishing(plan, year, ages, field)
  for _, age in ipairs(ages) do
    if plan.catch[year][age] > 0 then
      return
    end
  end
  fail(field, "gives no F in %d, when nothing was caught at ages %s", year, ranges.describe(ages))
end

local function plan_last_year(plan, settings)
  local estimated = tables.set(plan.estimated)
  for age = plan.ages[1], plan.oldest - 1 do
    table.insert((estimated[age + 1] or plan.survivors[age + 1]) and plan.anchored or plan.assumed, age)
  end
  if not plan.assumed[1] then
    return
  elseif not plan.anchored[1] then
    fail("survivors", "must be given, since no survey is fitted from which to estimate them")
  elseif not settings.selectivity then
    local text = "is needed for F at ages %s in %d, whose survivors are neither estimated nor given"
    fail("selectivity", text, ranges.describe(plan.assumed), plan.last_year)
  end
  plan.selectivity = at_age.resolve(settings.selectivity, plan.ages, types.positive, declaration:at("selectivity"))
  require_fishing(plan, plan.last_year, plan.anchored, "selectivity")
end

local function plan_oldest_f(plan, settings)
  local given, youngest = settings.oldest_f, plan.ages[1]
  local ages = settings.oldest_f_ages and ranges.expand(settings.oldest_f_ages, plan.oldest - 1)
    or tables.sequence(math.max(youngest, plan.oldest - 3), plan.oldest - 1)
  if ages[1] < youngest or ages[#ages] >= plan.oldest then
    fail(
      "oldest_f_ages",
      "is %s, but must lie in %d-%d, below the oldest age",
      ranges.describe(ages),
      youngest,
      plan.oldest - 1
    )
  end
  plan.oldest_f_ages = ages
  for year = plan.plus_method == "cohort" and plan.last_year or plan.first_year, plan.last_year do
    plan.oldest_f[year] = type(given) == "table" and given[year] or type(given) == "number" and given or nil
    if not plan.oldest_f[year] and given and not settings.oldest_f_ages then
      fail("oldest_f", "has no value for %d. Add it, or give oldest_f_ages for such years", year)
    elseif not plan.oldest_f[year] then
      require_fishing(plan, year, ages, "oldest_f_ages")
    end
  end
end

-- In a closure the catches say nothing of the cohorts that end in it, unless the plus group carries them on.
local function warn_of_closures(plan, catch)
  local closed = tables.filter(tables.sequence(plan.first_year, plan.last_year), function(year)
    return catch[year] == 0 and (plan.plus_method ~= "cohort" or year == plan.last_year)
  end)
  if closed[1] then
    local text = "%snothing was caught in %s, so the VPA's oldest fish then come from `zero_catch` and `oldest_f` alone, "
      .. "and so do their cohorts' earlier numbers and F. shoal.assessment.catch_at_age needs neither"
    context.warn(text, errors.prefix(errors.place()), ranges.describe(closed))
  end
end

---@param settings table
---@param data table the fields of the stock data
---@return shoal.VpaPlan
return function(settings, data)
  local plan = catches.plan(data, declaration:at("data"))
  local ages = plan.ages
  plan.plus_method = data.plus_group and (settings.plus_method or settings.oldest_f and "catch" or "cohort")
  for _, name in ipairs { "fishing", "survivors", "oldest_f_ratio", "plus_f_ratio" } do
    plan[name] = settings[name]
  end
  if not data.plus_group and (settings.plus_method or plan.plus_f_ratio ~= 1) then
    fail("data", "has no plus group, so plus_method and plus_f_ratio do not apply")
  end
  local recruits_known = not settings.estimated_ages
    or plan.survivors[ages[1]]
    or ranges.expand(settings.estimated_ages)[1] == ages[1]
  plan.surveys = tuning.plan(data, settings, { first_year = data.first_year, recruits = recruits_known }, declaration)
  plan.estimated = choose_estimated(plan, settings)
  if not plan.survivors[ages[1]] and plan.estimated[1] ~= ages[1] then
    tuning.drop_last_recruits(plan.surveys, data)
  end
  plan_last_year(plan, settings)
  plan_oldest_f(plan, settings)
  catches.replace_zeros(plan, settings.zero_catch, declaration:at("data"))
  warn_of_closures(plan, data.catch)
  return plan
end
