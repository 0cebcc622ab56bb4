-- From the estimates, or a draw of them, to the fields of an age-structured operating model.
local conditioning = require "shoal.internal.assessment.conditioning"
local future_observations = require "shoal.internal.assessment.state_space.future_observations"
local future_recruits = require "shoal.internal.assessment.state_space.future_recruits"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local function without_recruits(by_age, first_age)
  local older = tables.merge(by_age)
  older[first_age] = nil
  return older
end

---@param self shoal.Assessment
---@param layout shoal.StateSpaceLayout
---@param overrides table the user's fields of the model
---@return shoal.Conditioner
return function(self, layout, overrides)
  local settings, best, data = layout.settings, values.fields(self.estimate), layout.data
  local ages, last = layout.ages, data.last_year
  local shared = conditioning.from_data(self.data, tables.keys(tables.up_to(best.numbers, last)), settings)
  shared.name, shared.plus_group = self.name, layout.plus_group
  shared.mean_f_ages = layout.mean_f_ages
  local observations = future_observations(self, layout)
  return function(drawn)
    local estimate = drawn or best
    local f, numbers = tables.up_to(estimate.fishing_mortality_at_age, last), tables.up_to(estimate.numbers, last + 1)
    local curve, recruits = future_recruits(layout.recruitment, estimate, ages[1], last + 1)
    local fields = tables.merge(shared, observations(estimate), { recruitment = curve })
    if not numbers[last + 1] then -- no survey has seen the first year, so its process error is still to come
      numbers[last + 1] = conditioning.survivors(data, numbers, f, shared.plus_group)
      numbers[last + 1][ages[1]] = recruits.median
      local sd = tables.merge(estimate.process_sd, { [ages[1]] = recruits.sd })
      fields.numbers_error = not overrides.numbers_error and { sd = sd } or nil
    end
    fields.process_error = { sd = without_recruits(estimate.process_sd, ages[1]) }
    local selectivity = conditioning.selectivity(f, data.catch, settings.recent_years)
    local past = { numbers = numbers, fishing_mortality = f, selectivity = selectivity }
    fields = tables.merge(fields, conditioning.from_past(self.data, past))
    fields.tac = { [last] = best.catch[last] } -- the reported catch has error, and may not fit the stock
    fields.history.fishing_mortality = overrides.fishing == "pope" and conditioning.shares_caught(f) or f
    return fields
  end
end
