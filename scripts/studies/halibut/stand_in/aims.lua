-- The figures at which the stand-in's history aims, by name, as calibrate.lua left them.
local shoal = require "shoal"

local aims = {}
for _, row in ipairs(shoal.read.table(shoal.path("../data/stand_in_aims.csv"))) do
  aims[row.figure] = row.aim
end
return aims
