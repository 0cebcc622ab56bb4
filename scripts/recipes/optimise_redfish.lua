-- Can other settings of the redfish rule catch more than the paper's baseline, within limits on risk and on TAC changes?
local shoal = require "shoal"
local stat = shoal.statistic

local function study(name)
  return dofile(shoal.path("../studies/redfish/" .. name .. ".lua"))
end
local procedures = study("procedures")
local stock, baseline = study("model")(study("assessment")):with { note = procedures.note }, procedures[1]

-- The paper sets no criteria. These two are round figures that its baseline meets.
local statistics = {
  stat.mean { name = "catch kt", of = "catch", years = "2025-2044", scale = 0.001 },
  stat.value { name = "P(B2044 < B2025)", of = "biomass", year = 2044, relative_to = 2025, below = 1, at_most = 0.2 },
  stat.aav { name = "AAV", of = "tac", years = "2025-2044", at_most = 0.2 },
}
local design = { trials = { stock }, statistics = statistics, last_year = 2044 }

local best, report = shoal.optimise(design, {
  procedure = baseline:with { name = "optimised" },
  parameters = { gain = { 0.1, 2 }, target = { 0.8, 1.6 } },
  maximise = "catch kt",
  margin = 2,
  tolerance = 0.02,
})
print(report.verdict .. "\n")

-- Both on the fresh seed, with enough replicates to tell them apart.
design.procedures, design.seed, design.replicates = { baseline, best }, report.check.seed, 5000
shoal.evaluate(design):print { errors = true }
