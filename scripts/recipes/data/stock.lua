-- The invented stock that several recipes share: at 60% of its MSY level, with an MSY of 15,000 t and one survey.
local shoal = require "shoal"

return shoal.model.production {
  name = "base",
  note = "The stock is invented.",
  start_year = 2025,
  biomass = 60000,
  growth_rate = 0.3,
  capacity = 200000,
  process_error = { sd = 5000, rho = 0.3 },
  tac = { [2024] = 9000 },
  surveys = {
    {
      name = "trawl",
      q = 0.001,
      sigma = 0.25,
      index = { [2020] = 71, [2021] = 52, [2022] = 63, [2023] = 55, [2024] = 62 },
    },
  },
}
