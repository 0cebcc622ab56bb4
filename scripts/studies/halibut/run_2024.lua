-- The Greenland halibut MSE of Rademeyer and Butterworth (2024), NAFO SCR Doc. 24/001REV2. See docs/studies/halibut.md.
-- shoal run run_2024.lua [-- DATA_FOLDER]
local shoal = require "shoal"
local assess = require "assessment"
local comparison = dofile(shoal.path("../comparison.lua"))
local errors = require "errors_2024"
local figures = require "figures"
local study = require "study_2024"
local table_c1 = require "table_c1"

local function with_cv(value, cv)
  local digits = value and cv and value > 10 and "%.0f" or "%.2f"
  return (value and digits:format(value) or "-") .. (cv and (" (%.2f)"):format(cv) or "       ")
end

local assessment = assess(arg[1], 2021)
print(assessment.note or "Data from " .. arg[1])
local results, tuned, trials = study(assessment)

local hockey_stick = trials[2]:assessment()
local om1, om2 = table_c1(assessment, "OM1"), table_c1(hockey_stick, "OM2")
print(("\nTable C1, in kt, with CVs. OM1's fit %s, and OM2's %s.\n"):format(assessment.verdict, hockey_stick.verdict))
local line = "%-28s %15s %15s %15s %15s"
print(line:format("", "OM1 Shoal", "OM1 paper", "OM2 Shoal", "OM2 paper"))
for index, first in ipairs(om1) do
  local second = om2[index]
  local ours, paper = with_cv(first.ours, first.our_cv), with_cv(first.paper, first.cv)
  print(line:format(first.figure, ours, paper, with_cv(second.ours, second.our_cv), with_cv(second.paper, second.cv)))
end

print(("\nTable 4. mu is %.3f; the paper's is 0.963.\n\nTable 5."):format(tuned.parameters.multiplier))
results:compare(shoal.path("data/published_2024.csv"))
print("\nCMPts: the median error of the trials, beside that of taking the paper's OM1 row for all of them.\n")
comparison.print(errors({ results:rows() }, "CMPts"))
results:save { title = "Greenland halibut, 2024", figures = figures.with_conditioning(results, { trials[1], trials[2] }) }
