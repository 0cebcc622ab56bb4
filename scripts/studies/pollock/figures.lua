-- The kinds of figure that the paper has. The numbers are those of its own figures.
local shoal = require "shoal"
local figure = shoal.figure

local units = { biomass = "t", numbers = "thousands" }

-- Fig. 4. The paper's scenarios are not printed, so these hold the survey at three levels.
local function replays(candidates, survey)
  local list = {}
  for _, level in ipairs { 5, 15, 30 } do
    local assumed = {}
    for year = 1984, 2020 do
      assumed[year] = survey[year] or level
    end
    for _, procedure in ipairs(candidates) do
      local surveys = { { name = "summer", index = assumed } }
      local name = ("Survey at %d kg per tow"):format(level)
      table.insert(
        list,
        shoal.replay { name = name, procedure = procedure, years = "2012-2021", tac = 6000, surveys = surveys }
      )
    end
  end
  return list
end

return function(results, trials, procedures)
  local members, candidates, set = trials.reference_set.trials, { table.unpack(procedures, 2) }, { "RS" }
  local shown = { "B4-8 2021/2000", "Bsp 2021/2000", "catch 2012", "catch 2016", "catch 2011-2020", "AAV 2011-2020 %" }
  local bands, chosen = { 0.5, 0.75, 0.95 }, { "CMPint+" }
  local names = {}
  for position, candidate in ipairs(candidates) do
    names[position] = candidate.name
  end
  return {
    figure.history { models = members, of = { "recruitment", "biomass:4-8", "spawning_biomass" }, units = units }, -- 1
    figure.stock_recruit { models = members, units = units }, -- 2
    figure.rule { procedures = candidates, indicator = "level", between = { 0, 1.2 }, units = units }, -- 3
    figure.replay { replays = replays(candidates, members[1].surveys[1].past), units = units },
    figure.worms { results = results, trials = set, procedures = chosen, of = "tac", replicates = 10 }, -- 5
    figure.worms { results = results, trials = set, procedures = chosen, of = "biomass", ages = "4-8", replicates = 10 },
    figure.trajectories { results = results, trials = set, of = "catch", intervals = bands }, -- 6
    figure.trajectories {
      results = results,
      trials = set,
      of = "biomass",
      ages = "4-8",
      relative_to = 2000,
      intervals = bands,
    },
    figure.trajectories { results = results, trials = set, of = "recruitment", intervals = bands },
    figure.trajectories {
      results = results,
      trials = set,
      procedures = names,
      of = "indicator:level",
      intervals = bands,
      title = "The survey index J",
      caption = "Each J stands at the year whose TAC it sets, a year after its last survey.",
    },
    figure.trajectories { results = results, trials = set, of = "tac", yearly_change = true, intervals = bands },
    figure.trajectories { results = results, trials = set, of = "tac", panels = "trial", show = "lower", from = 2011 }, -- 7
    figure.statistics { results = results, trials = set, statistics = shown }, -- 8
    figure.statistics { results = results, procedures = chosen, statistics = shown }, -- 9
    figure.trade_off { results = results, trials = set, x = "catch 2011-2020", y = "B4-8 2021/2000" },
    figure.age_residuals { assessment = members[1]:assessment() },
  }
end
