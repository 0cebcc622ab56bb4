-- The Western Component pollock MSE of Rademeyer and Butterworth (2011), DFO CSAS Res. Doc. 2011/090.
-- See docs/studies/pollock.md.
-- shoal run run.lua [-- DATA_FOLDER]
local shoal = require "shoal"
local against_paper = require "against_paper"
local design = require "design"
local procedures = require "procedures"

local data = require("data")(arg[1])
local trials = require("trials")(data)

print(data.note or "Data from " .. arg[1])
print("\nTable 1.")
against_paper.print_sigmas(trials.by_name)

local results = shoal.evaluate(design { trials.reference_set, trials.operating_models, trials.robustness })

print("\nTables 6 and 7.")
results:compare(against_paper.published)
against_paper.print_errors({ results:rows() }, "estimate")
print(against_paper.caveat)
print("\nStatistic (e), which the paper defines but does not tabulate, and (b) with start-of-year weights.")
results:print { trials = { "RS" }, statistics = { "B4-8 2021/mean 1984-1994", "Bsp 2021/2000 by eq. 24" } }
print("\nThe management objectives, under the Reference Set.")
results:print {
  trials = { "RS" },
  statistics = {
    "B4-8 2021/2000",
    "B4-8 2021/2000 lower quartile",
    "catch 2012",
    "catch 2013",
    "catch 2014",
    "catch 2015",
    "catch 2016",
    "TAC limits broken",
  },
}
print("\nThe chosen procedure in every trial (Fig. 9).")
results:print { procedures = { "CMPint+" }, statistics = { "B4-8 2021/2000", "catch 2011-2020", "AAV 2011-2020 %" } }
results:save {
  title = "Western Component pollock, 2011",
  figures = require "figures"(results, trials, procedures),
  standard_figures = false,
}
