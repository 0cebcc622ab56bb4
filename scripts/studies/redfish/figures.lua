-- The paper's Figures 1 to 3, beyond the report's usual ones.
local figure = require("shoal").figure

return function(results, assessment, procedures)
  return {
    figure.history { models = { assessment:model { surveys = {} } }, units = { biomass = "t" } },
    figure.index_fit { assessment = assessment },
    figure.trajectories {
      results = results,
      of = "biomass",
      panels = "trial",
      show = "lower",
      from = 2000,
      title = "Lower 10% of the biomass",
    },
    figure.rule {
      procedures = { procedures[1], table.unpack(procedures, 4, 7) },
      indicator = "level",
      between = { 0, 2 },
      holding = { tac = 6000 },
      units = { biomass = "t" },
    },
  }
end
