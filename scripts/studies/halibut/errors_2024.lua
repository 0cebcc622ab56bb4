-- The errors of one procedure's rows on every column of Table 5, beside those of the paper's OM1 row.
local shoal = require "shoal"
local comparison = dofile(shoal.path("../comparison.lua"))

-- Risks and counts of years can be zero, so their errors are differences.
local absolute = {}
for _, statistic in ipairs(require "statistics_2024") do
  absolute[#absolute + 1] = statistic.name:find("P(", 1, true) and statistic.name or nil
end

-- `runs` and `column` are as in comparison.errors.
return function(runs, procedure, column)
  return comparison.errors {
    published = shoal.path("data/published_2024.csv"),
    runs = runs,
    column = column,
    base = { trial = "OM1", procedure = procedure },
    absolute = absolute,
    keep = function(row) -- without catch, the catch columns say nothing
      local of_catch = row.statistic:find("^catch") or row.statistic:find("^AAV")
      return row.procedure == procedure and row.trial ~= "OM15" and not (procedure == "C=0" and of_catch)
    end,
  }
end
