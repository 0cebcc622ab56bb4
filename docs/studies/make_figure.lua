-- Draws the README's figure: shoal run docs/studies/make_figure.lua
local shoal = require "shoal"
package.path = shoal.path("../../scripts/studies/redfish/?.lua;") .. package.path

local procedures = require "procedures"

local results = shoal.evaluate {
  trials = { require "model"((require "assessment")):with { note = procedures.note } },
  procedures = { table.unpack(procedures, 1, 3) },
  last_year = 2044,
  units = { biomass = "t" },
}
local figure =
  shoal.figure.trajectories { results = results, of = "biomass", panels = "procedure", title = "3LN redfish" }
figure:save(arg[1] or shoal.path("redfish-biomass.svg"))
