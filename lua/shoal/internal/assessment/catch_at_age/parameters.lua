-- What the fit estimates, and where its search starts.
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local maths = require "shoal.internal.base.math"
local population = require "shoal.internal.assessment.catch_at_age.population"
local tables = require "shoal.internal.base.tables"

local log = maths.log

-- The search starts from a stock that gives the mean catch at this F.
local typical_f = 0.4

local function starts_of(parameters)
  local starts = {}
  for name, parameter in pairs(parameters) do
    starts[name] = parameter.start
  end
  return starts
end

local function scale_starts(layout)
  local curve, numbers = layout.blocks[1].curve, population.per_recruit(layout, typical_f / 2)
  for age, selected in pairs((curve:at_age(starts_of(curve.parameters)))) do
    numbers[age] = numbers[age] * selected
  end
  local yield = typical_f * population.total(numbers, layout.biology.weight_mid[layout.first], layout.ages)
  local mean_catch, log_f = maths.sum(layout.data.catch) / #layout.landed, {}
  for _, year in ipairs(layout.fished) do
    log_f[year] = math.max(-20, math.min(log(typical_f * (layout.data.catch[year] or mean_catch) / mean_catch), 0))
  end
  return log(mean_catch / yield), log_f
end

---The first phase sets the stock's size and F, and the second frees the rest.
---@param layout shoal.CatchAtAgeLayout
---@return table parameters as shoal.fit takes them
return function(layout)
  local recruitment, initial = layout.settings.recruitment, layout.settings.initial
  local log_recruits, log_f = scale_starts(layout)
  local function residuals(over, sd)
    return { start = 0, over = over, spread = sd == "estimate" and 0.5 or sd, phase = 2 }
  end
  local parameters = {
    log_unfished_recruits = { start = log_recruits, lower = log_recruits - 8, upper = log_recruits + 8, spread = 1 },
    log_fishing_mortality = { start = log_f, lower = -25, upper = log(5), spread = 0.5 },
    initial_fishing_mortality = {
      start = math.min(initial.fishing_sd, typical_f / 2),
      lower = 0,
      upper = initial.fishing_sd > 0 and 5 or 0,
      spread = 0.2,
    },
    initial_residual = residuals(nil, recruitment.sigma),
    initial_deviation = initial.age_sd > 0 and residuals({ table.unpack(layout.ages, 2) }, initial.age_sd) or nil,
    recruitment_residual = residuals(tables.sequence(layout.first + 1, layout.last + 1), recruitment.sigma),
  }
  if recruitment.form == "hockey_stick" and recruitment.breakpoint == "estimate" then
    parameters.log_breakpoint_share = { start = log(0.1), lower = log(1e-4), upper = 0, spread = 1, phase = 2 }
  elseif recruitment.form == "beverton_holt" and recruitment.steepness == "estimate" then
    parameters.steepness = { start = 0.8, lower = 0.21, upper = 1, phase = 2 }
  end
  for _, fleet in ipairs(tables.join(layout.blocks, layout.surveys)) do
    for name, parameter in pairs(fleet.curve.parameters) do
      parameters[name] = tables.merge(parameter, { phase = 2 })
    end
  end
  for _, varying in ipairs(layout.deviations) do
    parameters = tables.merge(parameters, deviations.parameters(varying))
  end
  return parameters
end
