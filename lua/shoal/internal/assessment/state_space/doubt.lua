-- Warns of what a state-space fit holds and its operating model cannot.
local context = require "shoal.internal.base.context"
local doubts = require "shoal.internal.assessment.doubts"
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local function warn(model, text, ...)
  context.warn("%sin the model '%s', " .. text, errors.prefix(errors.place()), model.name, ...)
end

---@param self shoal.Assessment
---@param model shoal.Model
---@param overrides table
return function(self, model, overrides)
  local estimate, fit = values.fields(self.estimate), values.fields(self)
  if not overrides.recruitment then
    doubts.reference_points(model, "the assessment's `recruitment.form`, or give :model a `recruitment`")
  end
  if estimate.catch_multiplier[fit.data.last_year] and not overrides.tac then
    local text = "the TAC starts from the fitted catch of %d, which has a multiplier, so it counts unreported catch too. "
      .. "To count only the reported, give `tac` and changes = { catch = { scale = ... } }"
    warn(model, text, fit.data.last_year)
  end
  for _, survey in ipairs(overrides.surveys and {} or values.fields(fit.data).surveys) do
    if not tables.named(values.fields(model).surveys, survey.name) then
      warn(model, "'%s' is left out, since no survey can follow the catch", survey.name)
    elseif estimate.power[survey.name] and fit.observation_fit[survey.name] then
      warn(model, "'%s' keeps its recent catchability at age, in place of the fit's powers of the numbers", survey.name)
    end
  end
end
