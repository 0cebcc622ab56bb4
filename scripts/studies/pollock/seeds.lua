-- How much of the agreement with Tables 6 and 7 is the luck of one stand-in? See docs/studies/pollock.md.
-- shoal run seeds.lua -- FOLDER...   Each folder holds a stand-in from make_data.lua. The shipped one is always first.
local shoal = require "shoal"
local against_paper = require "against_paper"
local design = require "design"

local runs, folders = {}, { shoal.path("data/stand_in"), table.unpack(arg) }
print("Simulated stand-in data. CMPint+ under the Reference Set and OM4:\n")
print("Stand-in  Recovery  Lower quartile  Catch 2016  OM4's recovery  Procedures that meet every objective")
for position, folder in ipairs(folders) do
  local trials = require "trials"(require "data"(folder))
  local results = shoal.evaluate(design { trials.reference_set, trials.reference_set.trials, trials.by_name.OM4 })
  local failed, passed = {}, {}
  runs[position] = results:rows()
  for _, row in ipairs(runs[position]) do
    failed[row.procedure] = failed[row.procedure] or row.trial == "RS" and row.met == false
  end
  for _, procedure in ipairs(require "procedures") do
    passed[#passed + 1] = not failed[procedure.name] and procedure.name or nil
  end
  local function chosen(trial, statistic)
    return results:statistic(trial, "CMPint+", statistic).estimate
  end
  print(
    ("%8d  %8.2f  %14.2f  %10.0f  %14.2f  %s"):format(
      position,
      chosen("RS", "B4-8 2021/2000"),
      chosen("RS", "B4-8 2021/2000 lower quartile"),
      chosen("RS", "catch 2016"),
      chosen("OM4", "B4-8 2021/2000"),
      passed[1] and table.concat(passed, ", ") or "none"
    )
  )
end

for _, column in ipairs { "estimate", "lower", "upper" } do
  against_paper.print_errors(runs, column)
end
print("\n" .. against_paper.caveat)
