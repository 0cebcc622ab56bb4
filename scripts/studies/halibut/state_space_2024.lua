-- A state-space base for the 2024 study. The settings are ours: they are not those of NAFO's state-space model.
local shoal = require "shoal"

-- `folder` has the data, by default the stand-in.
return function(folder)
  return shoal.assessment.state_space {
    data = shoal.read.folder(folder or shoal.path("data/stand_in")):up_to(2021),
    recruitment = { form = "beverton_holt" },
    mean_f_ages = "5-9",
    recent_years = 10,
  }
end
