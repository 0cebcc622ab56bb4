-- The two rules of the 2017 paper, before tuning.
local shoal = require "shoal"

local surveys = { "can_fall_2j3k", "eu_3m_1400", "can_spring_3lno" }

local target = shoal.procedures.incremental_target:with { -- eqs. 1 to 6, or C.1
  name = "target",
  lag = 2,
  tac = { [2018] = 15000 },
  parameters = {
    target = 1,
    gain = 0.05, -- gamma, both ways: `gain_up` and `gain_down` set them apart
    years = 3,
    reference = "2011-2015",
    largest_change = 0.1,
    surveys = surveys,
  },
}

local slope = shoal.procedures.asymmetric_slope:with { -- eqs. C.2 and C.3
  name = "slope",
  lag = 2,
  tac = { [2018] = 15000 },
  parameters = { gain_up = 1, gain_down = 2, years = 5, largest_change = 0.1, surveys = surveys },
}

return { target = target, slope = slope }
