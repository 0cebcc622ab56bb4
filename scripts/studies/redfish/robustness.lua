-- The baseline rule under the robustness tests that Butterworth and Rademeyer (2025) propose. See docs/studies/redfish.md.
local shoal = require "shoal"
local procedures = require "procedures"
local trials = require "robustness_trials"

print(("%-20s %8s %11s %8s  %s"):format("Trial", "-lnL", "B2025 (kt)", "B2025/K", "fit"))
for _, trial in ipairs(trials) do
  local fit = trial:assessment()
  local depletion = trial.biomass / trial.capacity
  print(
    ("%-20s %8.2f %11.1f %8.2f  %s"):format(trial.name, fit.objective, trial.biomass / 1000, depletion, fit.verdict)
  )
end
print()

local results = shoal.evaluate {
  trials = trials,
  procedures = { procedures[1] },
  statistics = require "statistics",
  last_year = 2044,
  units = { biomass = "t" },
}
results:print()
results:save { title = "3LN redfish: robustness tests" }
