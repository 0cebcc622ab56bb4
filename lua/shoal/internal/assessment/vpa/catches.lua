-- The catches and M from which the VPA and XSA rebuild cohorts.
local at_age = require "shoal.internal.data.at_age"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local catches = {}

local function catch_in(year, data, ages, at)
  local row = tables.merge(data.catch_numbers[year])
  for _, age in ipairs(ages) do
    row[age] = row[age] or data.catch[year] == 0 and 0
    if not row[age] then
      local text = "has no catch_numbers for age %d in %d. A VPA needs every age in every year. "
        .. "Cut the data with `years`, or use shoal.assessment.catch_at_age, which needs neither"
      types.fail(at, text, age, year)
    end
  end
  return row
end

---The part of a plan that follows from the data alone.
---@param data table the fields of the stock data
---@param at shoal.At
---@return shoal.VpaPlan
function catches.plan(data, at)
  local ages = ranges.expand(data.ages)
  local plan = {
    ages = ages,
    oldest = ages[#ages] - (data.plus_group and 1 or 0),
    first_year = data.first_year,
    last_year = data.last_year,
    plus_group = data.plus_group,
    catch = {},
    m = {},
    anchored = {},
    assumed = {},
    oldest_f = {},
  }
  if plan.oldest <= ages[1] then
    types.fail(at, "needs at least two ages below the plus group")
  end
  for year = plan.first_year, plan.last_year do
    plan.catch[year], plan.m[year] = catch_in(year, data, ages, at), at_age.in_year(data.natural_mortality, year)
  end
  return plan
end

---N = C / (the share caught), so a zero catch would leave a cohort with no fish.
---@param plan shoal.VpaPlan
---@param replacement? number
---@param at shoal.At
function catches.replace_zeros(plan, replacement, at)
  local closing = tables.sequence(plan.oldest, plan.ages[#plan.ages])
  for year = plan.first_year, plan.last_year do
    for _, age in ipairs(year == plan.last_year and tables.join(plan.assumed, closing) or closing) do
      if plan.catch[year][age] == 0 then
        local text = "has a catch of 0 at age %d in %d, from which no cohort can be rebuilt. "
          .. "Give zero_catch, a small number to use in its place, or use fewer ages"
        plan.catch[year][age] = replacement or types.fail(at, text, age, year)
      end
    end
  end
end

return catches
