-- Remakes the stand-in with several seeds, runs the 2024 study on each, and prints its errors on every column of
-- Table 5. The aims are not calibrated again. See docs/studies/halibut.md.
-- shoal run compare_2024.lua [-- SEEDS]. The default is 10 seeds; the first is the shipped stand-in's.
local shoal = require "shoal"
local aims = require "stand_in.aims"
local assess = require "assessment"
local comparison = dofile(shoal.path("../comparison.lua"))
local errors = require "errors_2024"
local simulate = require "stand_in.simulate"
local study = require "study_2024"

local seeds = math.tointeger(tonumber(arg[1] or 10))
assert(seeds and seeds >= 1, "the number of seeds must be a whole number of at least 1")

print("Simulated stand-in data, not the real halibut data: these results are not a reproduction.\n")
local runs = {}
for seed = 1, seeds do
  local assessment = assess(simulate(aims, seed), 2021)
  local results, tuned = study(assessment)
  print(("Seed %d: the base fit %s, and mu is %.3f."):format(seed, assessment.verdict, tuned.parameters.multiplier))
  runs[seed] = results:rows()
end

for _, part in ipairs {
  { "CMPts", "estimate", "medians and risks" },
  { "CMPts", "lower", "the lower ends of the 80% intervals" },
  { "CMPts", "upper", "the upper ends" },
  { "C=0", "estimate", "medians and risks" },
  { "C=0", "lower", "the lower ends" },
  { "C=0", "upper", "the upper ends" },
} do
  print(("\n%s, %s: the median error of the trials.\n"):format(part[1], part[3]))
  comparison.print(errors(runs, part[1], part[2]))
end
