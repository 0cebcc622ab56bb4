-- The evaluation of Tables 6 and 7, for a list of trials.
return function(trials)
  return {
    trials = trials,
    procedures = require "procedures",
    statistics = require "statistics",
    last_year = 2021,
    replicates = 500,
    seed = 1,
    interval = 0.5,
    units = { biomass = "t", numbers = "thousands" },
  }
end
