-- The papers' performance measures, moved to the years of the invented acceptance stock. Each is one declaration,
-- and is held against the same figure worked out here from the replicates.
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local stat, replicates = shoal.statistic, 41

local function acceptance_design()
  local source = support.read(support.project .. "/tests/acceptance/age_structured.lua")
  return assert(load((source:gsub("\nif arg%[1%].*", "\nreturn design"))))()
end

local design = acceptance_design()
local numbers = {}
for year = 2000, 2021 do
  numbers[year] = function(age)
    return design.trials[1].numbers[age] * (0.7 + (year % 7) / 10)
  end
end
local stock = design.trials[1]:with { history = { numbers = numbers } }
local msy, msy_5_9 = stock:reference_points().msy, stock:reference_points({ ages = "5-9" }).msy.biomass
local past = stock:past { of = "biomass", ages = "5-9" }

local function over(first, last, term)
  return tables.map(tables.sequence(first, last), type(term) == "function" and term or function(year)
    return term[year]
  end)
end
local function number(value)
  return value == true and 1 or value or 0
end
local function sum(list)
  return shoal.math.sum(tables.map(list, number))
end
local function mean(list)
  return sum(list) / #list
end
local function least(list)
  return math.min(table.unpack(list))
end
local function ranked(rank)
  return function(list)
    table.sort(list)
    return list[rank]
  end
end
local median, lower_quartile = ranked(21), ranked(11)
local function change(series, years, year)
  return math.abs(series[year] / series[year - years] - 1)
end

-- From each replicate's list of yearly outcomes.
local function risks(lists)
  return over(1, #lists[1], function(index)
    return mean(tables.pluck(lists, index))
  end)
end
local function highest_risk(lists)
  return math.max(table.unpack(risks(lists)))
end
local function years_above(level)
  return function(lists)
    return #tables.filter(risks(lists), function(risk)
      return risk > level
    end)
  end
end

local function exploitable(fields)
  return tables.merge({ of = "biomass", ages = "5-9" }, fields)
end
local overfishing = { of = "fishing_mortality", relative_to = "msy", above = 1, years = "2025-2044" }

-- The name, the declaration, a replicate's value, and the summary over replicates.
local measures = {
  {
    "halibut 2010: decline of 25%",
    stat.value,
    exploitable { year = 2044, relative_to = 2035, below = 0.75 },
    function(r)
      return r.b[2044] < 0.75 * r.b[2035]
    end,
    mean,
  },
  {
    "halibut 2010: yearly change",
    stat.mean_risk,
    { of = "tac", change_over = 1, above = 0.05, years = "2025-2044" },
    function(r)
      return mean(over(2025, 2044, function(y)
        return change(r.tac, 1, y) > 0.05
      end))
    end,
    mean,
  },
  {
    "halibut 2010: 3-year change",
    stat.mean_risk,
    { of = "tac", change_over = 3, above = 0.25, years = "2027-2044" },
    function(r)
      return mean(over(2027, 2044, function(y)
        return change(r.tac, 3, y) > 0.25
      end))
    end,
    mean,
  },
  {
    "halibut 2010: low TAC",
    stat.highest_risk,
    { of = "tac", below = 20000, years = "2030-2034" },
    function(r)
      return over(2030, 2034, function(y)
        return r.tac[y] < 20000
      end)
    end,
    highest_risk,
  },
  {
    "halibut 2010: milestone",
    stat.value,
    exploitable { year = 2044, relative_to = { mean = "2000-2014" } },
    function(r)
      return r.b[2044] / mean(over(2000, 2014, past))
    end,
    median,
  },
  {
    "halibut 2017: recovery",
    stat.value,
    exploitable { year = 2044, relative_to = "msy" },
    function(r)
      return r.b[2044] / msy_5_9
    end,
    median,
  },
  {
    "halibut 2017: depletion",
    stat.lowest,
    exploitable { years = "2025-2044", relative_to = "msy", below = 0.6 },
    function(r)
      return least(over(2025, 2044, r.b)) < 0.6 * msy_5_9
    end,
    mean,
  },
  {
    "halibut 2017: years of overfishing",
    stat.years_at_risk,
    tables.merge(overfishing, { risk = 0.3 }),
    function(r)
      return over(2025, 2044, function(y)
        return r.f[y] > msy.fishing_mortality
      end)
    end,
    years_above(0.3),
  },
  {
    "halibut 2024: overfishing while overfished",
    stat.years_at_risk,
    tables.merge(overfishing, { risk = 0.1, also = exploitable { relative_to = "msy", below = 1 } }),
    function(r)
      return over(2025, 2044, function(y)
        return r.f[y] > msy.fishing_mortality and r.b[y] < msy_5_9
      end)
    end,
    years_above(0.1),
  },
  {
    "pollock: lower quartile against a past year",
    stat.value,
    exploitable { year = 2032, relative_to = 2000, estimate = 0.25 },
    function(r)
      return r.b[2032] / past[2000]
    end,
    lower_quartile,
  },
  {
    "pollock: spawners",
    stat.value,
    { of = "spawning_biomass", year = 2032, relative_to = 2022 },
    function(r)
      return r.s[2032] / r.s[2022]
    end,
    median,
  },
  {
    "pollock: one year's catch",
    stat.value,
    { of = "catch", year = 2027 },
    function(r)
      return r.c[2027]
    end,
    median,
  },
  {
    "all: mean catch",
    stat.mean,
    { of = "catch", years = "2025-2044" },
    function(r)
      return mean(over(2025, 2044, r.c))
    end,
    median,
  },
  {
    "all: AAV",
    stat.aav,
    { of = "catch", years = "2025-2044" },
    function(r)
      return mean(over(2025, 2044, function(y)
        return change(r.c, 1, y)
      end))
    end,
    median,
  },
  {
    "redfish: lowest biomass",
    stat.lowest,
    exploitable { years = "2025-2044" },
    function(r)
      return least(over(2025, 2044, r.b))
    end,
    median,
  },
}

describe("the papers' measures", function()
  -- Fishing harder than the tuned rule puts the risks between 0 and 1.
  local procedure = design.procedures[1]:with { parameters = { mu = 1.02 } }
  local results = shoal.evaluate(tables.merge(design, {
    trials = { stock },
    procedures = { procedure },
    replicates = replicates,
    statistics = tables.map(measures, function(measure)
      return measure[2](tables.merge(measure[3], { name = measure[1] }))
    end),
  }))
  local keys = { b = "biomass:5-9", s = "spawning_biomass", c = "catch", tac = "tac", f = "fishing_mortality" }
  local futures = over(1, replicates, function(replicate)
    local series = {}
    for short, key in pairs(keys) do
      series[short] = results:replicate("base", "combined", key, replicate)
    end
    return series
  end)

  for _, measure in ipairs(measures) do
    it(measure[1], function()
      local expected = measure[5](tables.map(futures, measure[4]))
      assert.is_true(expected > 0, "the case must arise")
      support.close(expected, results:statistic("base", "combined", measure[1]).estimate, 1e-9)
    end)
  end
end)
