-- The base case catch-at-age assessment (Rademeyer and Butterworth 2017, Appendix A), in tonnes.
local shoal = require "shoal"

local stand_in = shoal.path("data/stand_in")

-- `source` is a data folder, by default the stand-in, or stock data. `last_year` cuts the data.
return function(source, last_year)
  source = source or stand_in
  local data = type(source) == "string" and shoal.read.folder(source) or source
  local surveys = {}
  for _, survey in ipairs(data.surveys) do
    local flat_from = survey.name:find("^eu_") and 10 or nil -- section A.4.1: the EU surveys only
    surveys[survey.name] = { selectivity = { form = "double_normal", flat_from = flat_from } }
  end
  return shoal.assessment.catch_at_age {
    data = last_year and data:up_to(last_year) or data,
    recruitment = { steepness = 0.8, sigma = 0.4, rho = 0.5 },
    initial = { fishing_sd = 0.1 },
    selectivity = { form = "double_normal", blocks = { 1990, 1996, 2004 } },
    surveys = surveys,
    catch_sigma = 0.1,
    composition_weight = 0.2,
    exploitable_ages = "5-9",
    recent_years = 10,
  }
end
