-- Finds the aims of the stand-in's history, for make_data.lua. The paper's figures are estimates, so the aims are moved
-- until the assessment of the simulated data gives them. It sees Table C1 and OM1's zero-catch row, and no CMP row.
local assess = require "assessment"
local operating_model = require "model_2024"
local procedures = require "procedures_2024"
local shoal = require "shoal"
local simulate = require "stand_in.simulate"
local table_c1 = require "table_c1"

local rounds, step = 8, 0.6

-- stylua: ignore
local aims = {
  Ksp = 726, ["Bsp 2016"] = 65, ["Bsp 2021"] = 77,
  ["B5-9 1975"] = 157, ["B5-9 2016"] = 82, ["B5-9 2021"] = 65,
  ["B5-9 2025"] = 110, ["Bsp 2044/2025"] = 6.35, ["early catch"] = 0.5,
}

-- By aim, the paper's figure over ours.
local function shortfalls(assessment)
  local closed = shoal.evaluate {
    trials = { operating_model(assessment) },
    procedures = { procedures.closed },
    statistics = require "statistics_2024",
    last_year = 2044,
  }
  local ratios = {
    ["B5-9 2025"] = closed:statistic("OM1", "C=0", "B5-9 2044/2025").estimate / 1.73,
    ["Bsp 2044/2025"] = 6.35 / closed:statistic("OM1", "C=0", "Bsp 2044/2025").estimate,
  }
  for _, row in ipairs(table_c1(assessment)) do
    if aims[row.figure] or row.figure == "Bsp 1975" then
      ratios[row.figure] = row.paper / row.ours
    end
  end
  ratios["early catch"] = 1 / ratios["Bsp 1975"] -- the less was caught before 1975, the more spawners were left
  return ratios
end

for round = 1, rounds do
  local ratios = shortfalls(assess(simulate(aims)))
  print(("Round %d on simulated stand-in data: the paper's figure over ours"):format(round))
  for figure, ratio in pairs(ratios) do
    print(("  %-14s %.3f"):format(figure, ratio))
    aims[figure] = aims[figure] and tonumber(("%.4g"):format(aims[figure] * ratio ^ (round < rounds and step or 0)))
  end
end

local file <close> = assert(io.open(shoal.path("data/stand_in_aims.csv"), "w"))
file:write("figure,aim\n")
for figure, aim in pairs(aims) do
  file:write(("%s,%.4g\n"):format(figure, aim))
end
