-- The state-space assessment of public stocks: with their model.cfg beside SAM's tables, and with no settings.
local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"

context.holds_warnings = true

-- Each year has the estimate and its two limits for each of these.
local series = { "recruitment", "spawning_biomass", "mean_f", "catch" }

for _, name in ipairs { "CCGOMyt", "GBhaddock", "GOMcod", "NScod", "SNEMAYT", "USAtlHerring" } do
  it(name .. " with its model.cfg is within 2% of SAM's table", function()
    local folder, years = support.outside("stocks/" .. name), 0
    local data = shoal.read.lowestoft(folder)
    local fit = shoal.assessment.state_space { data = data, sam_configuration = folder .. "/model.cfg" }
    assert.equal("converged", fit.verdict)
    for year, row in support.read(folder .. "/sam_table.csv"):gmatch("\n(%d+)([^\n]*)") do
      local cells = row:gmatch("[^,%s]+")
      year, years = tonumber(year), years + 1
      for _, quantity in ipairs(series) do
        for _, part in ipairs { "estimate", "lower", "upper" } do
          local expected = tonumber(cells() or "")
          if expected then
            support.close(expected, fit[part][quantity][year], 0.02, ("%s %s %d"):format(part, quantity, year))
          end
        end
      end
    end
    assert.is_true(years > data.last_year - data.first_year)
  end)
end

describe("with no settings", function()
  for _, case in ipairs {
    { "asap", "bsb_north/north.dat" },
    { "lowestoft", "herringVar" },
    { "lowestoft", "mack" },
    { "lowestoft", "nsas2021" },
    { "lowestoft", "ple7d" },
  } do
    it("it converges on " .. case[2] .. ", and no state runs away", function()
      local data = shoal.read[case[1]](support.outside("stocks/" .. case[2]))
      local fit = shoal.assessment.state_space { data = data }
      assert.equal("converged", fit.verdict)
      for year, row in pairs(fit.cv.numbers) do
        for age, cv in pairs(row) do
          assert.is_true(cv < 3, ("age %d in %d"):format(age, year))
        end
      end
    end)
  end

  it("plaice with five empty ages is within 10% of plaice without them", function()
    local function spawners(options)
      local data = shoal.read.lowestoft(support.outside("lowestoft/ns_plaice_fishvice"), options)
      return shoal.assessment.state_space({ data = data }).estimate.spawning_biomass
    end
    local padded, cut = spawners {}, spawners { ages = "1-10" }
    for year = 1957, 2014 do
      support.close(cut[year], padded[year], 0.1, year)
    end
  end)
end)
