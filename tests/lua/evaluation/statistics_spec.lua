-- Each statistic on three replicates of four years, against answers worked on paper.
local context = require "shoal.internal.base.context"
local outcomes = require "support.outcomes"
local stat = require("shoal").statistic
local statistics = require "shoal.internal.evaluation.statistics"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local outcome = outcomes.new({
  biomass = { { 100, 100, 100 }, { 80, 120, 20 }, { 60, 150, 0 }, { 90, 200, 0 } },
  ["biomass:5-9"] = { { 50, 25, 10 }, { 40, 30, 2 }, { 30, 30, 0 }, { 45, 50, 0 } },
  tac = { { 10, 10, 10 }, { 10 * 1.15, 20, 0 }, { 11.5, 10, 0 }, { 23, 10, 5 } },
  fishing_mortality = { { 0.1, 0.1, 0.3 }, { 0.3, 0.2, 0.3 }, { 0.3, 0.3, 0 }, { 0.1, 0.1, 0 } },
  ["survey:north"] = { { 1, 2, 3 }, { 1, 0 / 0, 3 }, { 1, 2, 3 }, { 1, 2, 3 } },
}, {
  past = { biomass = { [2022] = 40, [2023] = 50, [2024] = 150 }, tac = { [2024] = 20 } },
  msy = { biomass = 100, fishing_mortality = 0.2 },
  unfished = { biomass = 200 },
})

local function new(kind, fields)
  local defaults =
    { name = "x", of = kind ~= "custom" and "biomass" or nil, years = kind ~= "value" and "2025+" or nil }
  return stat[kind](tables.merge(defaults, fields))
end

local function compute(kind, fields)
  return statistics.compute(new(kind, fields), { { outcome = outcome } }, { interval = 0.8 })
end

local function gives(expected, kind, fields)
  local found = statistics.values(new(kind, fields), outcome):list()
  assert.equal(#expected, #found)
  for replicate, value in ipairs(expected) do
    support.close(value, found[replicate], 1e-12, kind .. " in replicate " .. replicate)
  end
end

describe("a statistic", function()
  it("reduces the years", function()
    gives({ 60, 150, 0 }, "value", { year = 2027 })
    gives({ 150, 150, 150 }, "value", { year = 2024 })
    gives({ 82.5, 142.5, 30 }, "mean", {})
    gives({ 0.33, 0.57, 0.12 }, "total", { scale = 0.001 })
    gives({ 60, 100, 0 }, "lowest", {})
    gives({ 150, 200, 150 }, "highest", { years = "2024+" })
    gives({ 45, 50, 0 }, "value", { ages = "5-9", year = 2028 })
  end)

  it("divides by a year, a reference point, a period, a number or another series", function()
    for _, case in ipairs {
      { 2026, { 90 / 80, 200 / 120, 0 } },
      { 2023, { 1.8, 4, 0 } },
      { "msy", { 0.9, 2, 0 } },
      { "unfished", { 0.45, 1, 0 } },
      { { mean = "2022-2024" }, { 90 / 80, 2.5, 0 } },
      { { mean = "2024-2026" }, { 90 / 110, 600 / 370, 0 } },
      { { lowest = "2022-2024" }, { 2.25, 5, 0 } },
      { { highest = "2025+" }, { 0.9, 1, 0 } },
      { { value = 10 }, { 9, 20, 0 } },
      { { of = "tac" }, { 90 / 23, 20, 0 } },
      { { ages = "5-9", mean = 2025 }, { 1.8, 8, 0 } },
    } do
      gives(case[2], "value", { year = 2028, relative_to = case[1] })
    end
  end)

  it("measures changes, from a past year and from zero", function()
    gives({ 1.65 / 4, 2 / 4, 2.5 / 4 }, "aav", { of = "tac" })
    gives({ 1.65 / 4, 2 / 4, 1.5 / 4 }, "aav", { of = "tac", from_zero = 0 })
    gives({ (0.425 + 1.3) / 2, 0.25, 0.75 }, "aav", { of = "tac", years = "2027+", change_over = 3 })
    gives({ 0.5, 1, 1 }, "highest", { of = "tac", years = "2025-2027", change_over = 1 })
  end)

  it("does not take a change at its cap for one above it", function()
    local capped = outcomes.new { tac = { { 7 }, { 7 * 1.1 } } }
    assert.is_true((7 * 1.1 - 7) / 7 > 0.1)
    local over = new("share_of_years", { of = "tac", years = 2026, change_over = 1, above = 0.1 })
    assert.same({ 0 }, statistics.values(over, capped):list())
    gives({ 0.5, 0.75, 0.75 }, "share_of_years", { of = "tac", change_over = 1, above = 0.15 })
  end)

  it("becomes a probability with a threshold, and is judged by its criterion", function()
    local row = compute("lowest", { relative_to = "msy", below = 0.6, at_most = 0.1 })
    assert.same({ estimate = 1 / 3, se = row.se, criterion = "at most 0.1", met = false }, row)
    gives({ 1, 0, 0 }, "lowest", { above = 0, below = 100 })
    row = compute("mean", { at_least = 82.5, at_most = 90 })
    assert.same({ "at least 82.5 and at most 90", true }, { row.criterion, row.met })
    assert.is_false(compute("mean", { at_least = 83 }).met)
  end)

  it("summarises yearly risks", function() -- they are 0, 2/3, 2/3 and 2/3
    assert.equal(0.5, compute("mean_risk", { below = 100 }).estimate)
    assert.equal(2 / 3, compute("highest_risk", { below = 100 }).estimate)
    assert.equal(3, compute("years_at_risk", { below = 100, risk = 0.5 }).estimate)
    assert.equal(0, compute("years_at_risk", { below = 100, risk = 2 / 3 }).estimate)
    gives({ 1, 0, 1 }, "ever", { below = 100 })
  end)

  it("joins conditions in the same year", function()
    local overfishing = { of = "fishing_mortality", relative_to = "msy", above = 1 }
    gives({ 0.5, 0, 0.25 }, "mean_risk", { below = 100, also = overfishing })
    gives({ 0.5, 0, 0 }, "mean_risk", { below = 100, also = { overfishing, { of = "tac", above = 0 } } })
  end)

  it("judges the Kobe quadrant by the spawners where there are any, as the plot does", function()
    local series = { biomass = { { 2 } }, spawning_biomass = { { 0.5 } }, fishing_mortality = { { 0 } } }
    local stock = outcomes.new(series, { msy = { biomass = 1, spawning_biomass = 1, fishing_mortality = 1 } })
    local yellow = stat.kobe { name = "yellow", quadrant = "yellow", years = 2025 }
    assert.same({ 1 }, statistics.values(yellow, stock):list())
  end)

  it("puts each year in one Kobe quadrant, with the boundaries in the green", function()
    gives({ 0.25, 0.75, 0 }, "kobe", {})
    gives({ 0.25, 0, 0.5 }, "kobe", { quadrant = "yellow" })
    gives({ 0, 0.25, 0.25 }, "kobe", { quadrant = "orange" })
    gives({ 0.5, 0, 0.25 }, "kobe", { quadrant = "red" })
  end)

  it("can be the script's own function", function()
    gives({ 20.6, 21.5, 20 }, "custom", {
      series = { tac = "tac", stock = { of = "biomass", relative_to = "msy" } },
      years = "2024+",
      measure = function(series)
        return series.tac[2024] + series.stock[2027]
      end,
    })
  end)

  it("names the replicate in which the script's function fails", function()
    local function fails(measure, ...)
      support.fails(function()
        compute("custom", { series = { b = "biomass" }, measure = measure })
      end, "statistics_spec.lua:", ...)
    end
    fails(function(series)
      return series.b[2028] > 0 or nil
    end, "must return a number, not nil", "trial 'base', procedure 'rule', replicate 3")
    fails(function(series)
      return series.b[2030]
    end, "2030 is not one of this statistic's years (2025-2028)")
    fails(function(series)
      return series.c
    end, "no series 'c'")
  end)

  it("derives variants, replacing a divisor whole", function()
    local first = new("value", { year = 2028, relative_to = { mean = "2022-2024" }, below = 1 })
    local second = first:with { relative_to = { value = 10 }, below = false }
    assert.same({ 9, 20, 0 }, statistics.values(second, outcome):list())
    assert.equal(1, first.below)
    assert.is_nil(second.below)
  end)

  it("lists the series to record", function()
    local statistic = new("ever", { below = 1, relative_to = { ages = "5-9" }, also = { of = "tac", above = 0 } })
    assert.same({ "biomass", "biomass:5-9", "tac" }, statistics.prepare(statistic, outcome.frame))
  end)
end)

describe("a replicate without a value", function()
  it("makes the estimate NaN, fails the criterion and is reported", function()
    local warn, warnings = context.warn, {}
    finally(function()
      context.warn = warn
    end)
    function context.warn(format, ...)
      table.insert(warnings, format:format(...))
    end
    for index, case in ipairs {
      { "value", { year = 2028, relative_to = 2027 }, 3 },
      { "lowest", { of = "survey:north", below = 2 }, 2 },
      { "highest", { of = "survey:north" }, 2 },
      { "aav", { of = "survey:north", years = "2026+" }, 2 },
      { "ever", { of = "survey:north", above = 0 }, 2 },
      { "years_at_risk", { of = "survey:north", above = 2, risk = 0.1 }, 2 },
    } do
      local row = compute(case[1], tables.merge(case[2], { at_most = 1 }))
      assert.is_true(row.estimate ~= row.estimate)
      assert.is_false(row.met)
      support.contains(warnings[index], "in 1 of 3 replicates, first in replicate " .. case[3], "if_undefined")
    end
  end)

  it("counts as if_undefined says", function()
    gives({ 1.5, 4 / 3, 0 }, "value", { year = 2028, relative_to = 2027, if_undefined = 0 })
  end)
end)

describe("a mistaken statistic", function()
  for _, case in ipairs {
    { "mean", { of = "biomas" }, "of cannot be 'biomas' (did you mean 'biomass'?)" },
    { "value", { year = 2029 }, "year needs biomass in 2029, but trial 'base' runs from 2025 to 2028" },
    { "mean", { years = "2020+" }, "in 2020-2021, but", "earlier values for 2022-2024" },
    { "aav", { of = "fishing_mortality" }, "in 2024 to measure the change from", "no earlier values" },
    { "mean", { relative_to = { mean = "2021-2023" } }, "relative_to needs biomass in 2021" },
    { "mean", { of = "tac", relative_to = "msy" }, "no such reference point for tac" },
    { "mean", { relative_to = "MSY" }, "did you mean 'msy'" },
    { "mean", { relative_to = { mean = 2024, lowest = 2024 } }, "relative_to takes either" },
    { "mean", { relative_to = {} }, "relative_to takes either" },
    { "mean", { relative_to = 2025, change_over = 1 }, "cannot go with change_over" },
    { "mean", { below = 1, at_most = 10 }, "at_most must be from 0 to 1" },
    { "mean", { below = 1, estimate = "mean" }, "estimate cannot go with below" },
    { "mean", { below = 1, above = 2 }, "below must be more than above" },
    { "mean", { at_most = 1, at_least = 2 }, "could never be met" },
    { "mean", { belwo = 1 }, "did you mean 'below'" },
    { "ever", {}, "below or above is needed" },
    { "ever", { below = 1, also = { of = "tac" } }, "also.below or above is needed" },
    { "ever", { below = 1, also = { { of = "tax", below = 1 } } }, "also[1].of cannot be 'tax'" },
    { "custom", { series = {}, measure = print }, "series must not be empty" },
  } do
    it("stops with: " .. case[3], function()
      support.fails(function()
        statistics.prepare(new(case[1], case[2]), outcome.frame)
      end, "statistics_spec.lua:", table.unpack(case, 3))
    end)
  end
end)
