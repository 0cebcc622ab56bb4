-- One state-space fit of the size of SAM's North Sea cod, standard errors included, on simulated data.
local shoal = require "shoal"

local simulator = dofile("tests/lua/support/state_space_stock.lua")

local assessment = shoal.assessment.state_space {
  data = simulator.new(1, { first_year = 1963, years = 60 }),
  catch = { sd = "each" },
  surveys = { spring = { sd = "each" }, autumn = { sd = "each" } },
  fishing = { sd = "each" },
}
assert(assessment.converged, assessment.verdict)
assessment:print()
