-- Reads a folder of stock data: by default, the simulated stand-in. See docs/studies/pollock.md for what a folder needs.
local shoal = require "shoal"

local stand_in = shoal.path("data/stand_in")

return function(folder)
  return shoal.read.folder(folder or stand_in)
end
