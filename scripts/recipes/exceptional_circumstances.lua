-- Are the surveys since the rule was adopted still within the range that it was tested for?
local shoal = require "shoal"
local rule = require "data.rule"
local stock = require "data.stock"

local tested = shoal.evaluate {
  trials = { stock },
  procedures = { rule },
  last_year = 2030,
  replicates = 2000, -- the tails need more than a median does
}

local check = shoal.exceptional_circumstances {
  results = tested,
  surveys = { { name = "trawl", index = { [2025] = 48, [2026] = 66, [2027] = 41, [2028] = 24 } } },
  interval = 0.95,
}
check:print()

tested:save {
  title = "New surveys against those simulated",
  standard_figures = false,
  figures = { shoal.figure.exceptional_circumstances { check = check } },
}
