-- Indices with zeros and missing years, in indicators, advice and the surveys' errors.
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

before_each(quiet.start)
after_each(quiet.stop)

local library, gap = shoal.procedures, false

-- Each list ends in the last year that the procedure sees.
local function advice(procedure, ...)
  local surveys = tables.map({ ... }, function(list, position)
    local past = {}
    for index, value in ipairs(list) do
      past[2024 - #list + index] = value or nil
    end
    return { name = "s" .. position, sigma = 0.2, past = past }
  end)
  local year = 2024 + procedure.lag
  return shoal.advise { procedure = procedure, year = year, since = year, tac = 100, surveys = surveys }
end

describe("a slope", function()
  local function slope(...)
    return advice(library.index_slope, ...).indicators.slope
  end

  it("falls into closing zeros, which stand at half the lowest value", function()
    support.close(-0.4 * math.log(2), slope { 10, 20, 0, 0, 0 }, 1e-12) -- ln 2 x (1, 2, 0, 0, 0)
    support.close(-0.2 * math.log(2), slope { 8, 8, 8, 8, 0 }, 1e-12)
    support.close(
      -math.log(2),
      shoal.observation.slope { index = { [2023] = 6, [2024] = 0 }, years = "2023-2024" },
      1e-12
    )
  end)

  it("is not above zero then, nor above the slope without them", function()
    assert.equal(0, slope { 1, 10, 100, 1000, 0 })
    assert.equal(0, slope { 0, 0, 0, 0, 0 })
    support.close(-math.log(10), slope { 100, 10, 0, 0, 0 }, 1e-12)
  end)

  it("is not raised when one of several surveys finds nothing", function()
    assert.equal(0, slope({ 1, 2, 4, 8, 16 }, { 0, 0, 0, 0, 0 }))
    support.close(-math.log(2), slope({ 16, 8, 4, 2, 1 }, { 0, 0, 0, 0, 0 }), 1e-12)
  end)

  it("lists the years that it used", function()
    assert.same(
      { 2020, 2022, 2024 },
      { table.unpack(advice(library.index_slope, { 9, 0, 12, 0, 14 }).contributions.slope.s1.years) }
    )
    assert.same(
      { 2020, 2022, 2024 },
      { table.unpack(advice(library.index_slope, { 9, 0, 12, gap, 0 }).contributions.slope.s1.years) }
    )
  end)
end)

describe("an index ratio", function()
  local ratio = library.two_over_three:with { parameters = { reference = 2019 }, limits = false }

  it("uses only the surveys with data on both sides", function()
    local steady = { 10, 10, 10, 10, 10, 10 }
    for _, other in ipairs { { 10, 3, 3, 3, gap, gap }, { 10, gap, gap, gap, 30, 30 } } do
      local given = advice(ratio, steady, other)
      assert.same(
        { 100, 0, 0 },
        { given.tac, given.contributions.recent.s2.weight, given.contributions.earlier.s2.weight }
      )
    end
  end)

  it("is zero when the survey has found nothing for years", function()
    assert.equal(80, advice(library.two_over_three, { 0, 0, 0, 0, 0 }).tac)
  end)
end)

describe("the ICES rules", function()
  local rules = {
    { library.two_over_three:with { limits = false }, 60 }, -- 6/10
    { library.ices_rb:with { parameters = { trigger = 8 } }, 7.5 }, -- 6/10 x 2/8 x 0.5
    { library.ices_chr:with { parameters = { trigger = 8, rate = 40 } }, 10 }, -- 2 x 40 x 2/8 x 0.5
  }

  it("count back from the latest year with data, as far as look_back", function()
    for _, case in ipairs(rules) do
      local index = { 10, 10, 10, 10, 2 }
      for late = 0, 5 do
        support.close(late <= 4 and case[2] or 100, advice(case[1], index).tac, 1e-12)
        table.insert(index, gap)
      end
    end
    local parts = advice(rules[2][1], { 10, 10, 10, 10, 2, gap }).contributions
    assert.same({ 2019, 2020, 2021 }, { table.unpack(parts.earlier.s1.years) })
    assert.same({ 6, 2 }, { parts.recent.s1.value, parts.latest.s1.value })
  end)
end)

describe("a survey with missing years", function()
  local function stock(past, rho)
    local biomass = {}
    for year = 2010, 2024 do
      biomass[year] = 500
    end
    local survey = { name = "trawl", q = 1, sigma = 0.2, rho = rho, past = past, years = "2025+" }
    local fields = { start_year = 2025, biomass = 500, growth_rate = 0.4, capacity = 1000, tac = { [2024] = 100 } }
    return shoal.model.production(tables.merge(fields, { history = { biomass = biomass }, surveys = { survey } }))
  end

  it("starts from its latest residual, faded by rho for each year since", function()
    for last = 2021, 2024 do
      local past = { [last - 2] = 500 * math.exp(0.4), [last - 1] = 500 * math.exp(0.2), [last] = 500 * math.exp(0.1) }
      support.close(0.1 * 0.5 ^ (2024 - last), stock(past, "estimate").surveys[1].last, 1e-10) -- rho = 0.1 / 0.2
    end
  end)

  it("says that rho needs consecutive years", function()
    support.fails(function()
      stock({ [2020] = 510, [2022] = 400, [2024] = 410 }, "estimate")
    end, "no values in consecutive years")
  end)

  it("is warned of once if it seems to have ended, unless its years are given", function()
    local function warnings(fields)
      local script =
        [[local stock = require("shoal").model.production { start_year = 2025, biomass = 5, growth_rate = 0.4,
        capacity = 9, tac = { [2024] = 1 }, surveys = { { name = "pilot", q = 1, sigma = 0.2, %s } } }
        stock:with { name = "variant" }]]
      local run = support.run_script(script:format(fields))
      assert.equal(0, run.status, run.stderr)
      return select(2, run.stderr:gsub("warning: the survey 'pilot'", ""))
    end
    assert.equal(1, warnings "past = { [2020] = 1, [2021] = 1 }")
    assert.equal(0, warnings "past = { [2020] = 1, [2021] = 1 }, years = 2021")
    assert.equal(0, warnings 'past = { [2020] = 1, [2021] = 1 }, years = "2025+"')
    assert.equal(0, warnings "past = { [2020] = 1, [2021] = 1 }, delay = 1")
    assert.equal(0, warnings "past = { [2016] = 1, [2021] = 1 }")
  end)
end)
