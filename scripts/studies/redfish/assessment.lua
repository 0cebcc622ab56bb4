-- The base case assessment of 3LN redfish (Butterworth and Rademeyer 2025, NAFO SCR Doc. 25/010), in tonnes.
local shoal = require "shoal"

local catch = shoal.read.series(shoal.path("data/catch.csv")).catch_t
local series = shoal.read.series(shoal.path("data/indices.csv"))

local function survey(name)
  local tonnes = {}
  for year, kilotonnes in pairs(series[name .. "_kt"]) do
    tonnes[year] = 1000 * kilotonnes
  end
  return {
    name = name,
    index = tonnes,
    additional_sd = 0.4,
    subtract_additional_sd = true, -- eq. 4, with the subtraction inside the 1/n
    q_penalty = { above = 2, scale = 0.2 },
  }
end

return shoal.assessment.production {
  name = "base",
  catch = catch,
  indices = {
    survey("spring_campelen"),
    survey("autumn_campelen"),
    survey("eu_spain_3n"),
    survey("eu_spain_3l"),
    survey("spring_teleost"),
    { name = "cpue", index = series.cpue },
  },
  growth_rate = 0.2,
  msy = 25000,
  initial_depletion = "estimate",
  process_error = { years = "1985-2024", sd_over_msy = 1 },
}
