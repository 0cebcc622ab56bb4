-- Makes the simulated stand-in for the halibut data. See docs/studies/halibut.md.
-- shoal run make_data.lua [-- FOLDER]
local aims = require "stand_in.aims"
local shoal = require "shoal"
local simulate = require "stand_in.simulate"

simulate(aims):save(arg[1] or shoal.path("data/stand_in"), { overwrite = true })
