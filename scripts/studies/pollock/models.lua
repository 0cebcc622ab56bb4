-- OM1: its VPA, and the projection that every operating model shares (steps 1 to 5).
local shoal = require "shoal"
local survey = require "survey"

local models = {}

function models.assess(data)
  return shoal.assessment.vpa {
    name = "OM1",
    data = data,
    surveys = { summer = { timing = "mean", ages = "3-8", flat_from = 8 } }, -- eq. 1
    estimated_ages = "3-8",
    oldest_f_ages = "7-9",
    selectivity = { 0.02, 0.2, 0.55, 0.9, 1, 1, 1, 1, 1, 1, 1, 1 }, -- assumed, for cohorts that the survey has not seen
    uncertain_ages = "2-7", -- eq. 9
    recruitment = { method = "geometric_mean", years = "1999-2008", rho = "innovations", rho_years = "1984-2009" },
  }
end

-- The cohort of age 3 in 2010 is then unseen.
models.without_2010 = { surveys = { summer = { leave_out = 2010 } }, estimated_ages = "4-8" }

-- `power` is beta in eqs. 2-4.
function models.project(assessment, power)
  local recent = { resample = "2000-2009", years = "2011+" }
  return assessment:model(function(fit)
    return {
      fishing = "pope", -- eqs. 11-18
      recruitment = {}, -- the paper's curve as fitted, whatever Fmsy it implies: the study uses no MSY reference point
      tac = { [2010] = 4200, [2011] = 6000 },
      weight_start = fit.data.weight_start, -- those of 2010 are known
      weight_mid = fit.data.weight_mid,
      changes = { selectivity = { resample = "2000-2009" }, weight_start = recent, weight_mid = recent },
      surveys = { summer = survey.estimate(fit, { power = power }) },
    }
  end)
end

return models
