-- The rule is adopted and this year's survey is in: what is next year's TAC, and why?
local shoal = require "shoal"
local rule = require "data.rule" -- the same file that was tested

print("The survey values are invented.\n")
local trawl = { [2022] = 63, [2023] = 55, [2024] = 62, [2025] = 48 } -- or shoal.read.series("survey.csv").trawl

local advice = shoal.advise {
  procedure = rule,
  year = 2026,
  tac = 7800, -- that of 2025
  surveys = { { name = "trawl", index = trawl } },
}
advice:print()

-- What would follow if the survey stayed at its latest value?
for year = 2026, 2029 do
  trawl[year] = trawl[2025]
end
print()
shoal
  .replay({ procedure = rule, years = "2026-2030", tac = 7800, surveys = { { name = "trawl", index = trawl } } })
  :print()
