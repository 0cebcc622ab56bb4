-- A state-space base for the 2024 study. The settings are ours: they are not those of NAFO's state-space model.
local in_year = require "in_year"
local shoal = require "shoal"

local youngest, oldest, last_year = 1, 10, 2021 -- no data tell older ages apart, so 10 is the plus group

local function cut(quantity, first_year)
  local by_year = {}
  for year = first_year, last_year do
    by_year[year] = table.move(in_year(quantity, year), youngest, oldest, youngest, {})
  end
  return by_year
end

-- `folder` has the data, by default the stand-in.
return function(folder)
  local data = shoal.read.folder(folder or shoal.path("data/stand_in")):up_to(last_year)
  local changes, surveys = { ages = youngest .. "-" .. oldest }, {}
  for _, name in ipairs { "natural_mortality", "maturity", "weight_start", "weight_mid" } do
    changes[name] = cut(data[name], data.first_year)
  end
  for _, survey in ipairs(data.surveys) do
    surveys[survey.name] = { sd = { "1-6", "7+" } }
  end
  return shoal.assessment.state_space {
    data = data:with(changes),
    recruitment = { form = "beverton_holt" },
    fishing = { ages = { 5, 6, 7, 8, 9, 10 } }, -- the selectivity is domed, so the plus group has its own F
    surveys = surveys,
    mean_f_ages = "5-9",
    recent_years = 10,
  }
end
