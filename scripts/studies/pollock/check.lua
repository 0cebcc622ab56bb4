-- Have the surveys since 2011 stayed within what the Reference Set foresaw, and what would CMPint+ have advised?
-- shoal run check.lua -- SURVEY.csv [DATA_FOLDER]. The file has the columns year and summer_kg_per_tow.
local shoal = require "shoal"

local observed = shoal.read.series((assert(arg[1], "give the survey's CSV file after --"))).summer_kg_per_tow
local surveys, procedure, last = { { name = "summer", index = observed } }, require("procedures")["CMPint+"], 2011
for year in pairs(observed) do
  last = math.max(last, year)
end

local trials = require "trials"(require "data"(arg[2]))
local results = shoal.evaluate {
  trials = { trials.reference_set },
  procedures = { procedure },
  last_year = last,
  units = { biomass = "t", numbers = "thousands" },
}
local check = shoal.exceptional_circumstances { results = results, surveys = surveys, interval = 0.9 }
check:print()

local replay = shoal.replay { procedure = procedure, years = "2012-" .. last + 1, tac = 6000, surveys = surveys }
print("\nThe procedure, had it been followed each year:")
replay:print()

results:save {
  title = "Western pollock: the surveys since 2011",
  figures = {
    shoal.figure.exceptional_circumstances { check = check },
    shoal.figure.replay { replays = { replay }, units = { biomass = "t" } },
  },
  standard_figures = false,
}
