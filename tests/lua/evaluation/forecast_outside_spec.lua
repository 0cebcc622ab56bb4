-- AGEPRO's published projection of Gulf of Maine haddock (Reference Manual 4.21, example 2).
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

describe("a forecast of Gulf of Maine haddock", function()
  -- AGEPRO also draws the biology and the recruits, which are held at their means here.
  it("has AGEPRO's mean spawning biomass and catch within 0.5%", function()
    local function read(name)
      return shoal.read.table(support.outside("published/agepro_haddock/" .. name .. ".csv"))
    end
    local biology, draws, sums = read("at_age"), read("numbers_2014"), { ssb = {}, catch = {} }
    local fields = { start_year = 2014, ages = "1-9", mean_f_ages = "8", numbers = 1, tac = { [2014] = 500 } }
    fields.before_spawning = { fishing = 0.25, natural = 0.25 }
    fields.recruitment = shoal.recruitment.resampled { recruits = { 1000, 1000 } }
    for _, name in ipairs { "weight_start", "weight_mid", "natural_mortality", "maturity", "selectivity" } do
      fields[name] = tables.pluck(biology, name)
    end
    local years =
      { [2014] = { catch = 500 }, [2015] = { mean_f = 0.2 }, [2016] = { mean_f = 0.2 }, [2017] = { mean_f = 0.2 } }
    for _, draw in ipairs(draws) do
      fields.numbers = tables.map(biology, function(_, age)
        return draw[tostring(age)] or draw[age]
      end)
      local stock =
        shoal.assessed_stock { from = shoal.model.age_structured(fields), sees_recruits = true, recruits = 2113.8 }
      local forecast = shoal.forecast { stock = stock, years = years }
      for year in pairs(years) do
        sums.ssb[year] = (sums.ssb[year] or 0) + forecast.spawning_biomass[year]
        sums.catch[year] = (sums.catch[year] or 0) + forecast.catch[year]
      end
    end
    local compared = 0
    for _, row in ipairs(read("published")) do
      if row.example == "pstar" and sums[row.series] and years[row.year] then
        support.close(1000 * row.mean, sums[row.series][row.year] / #draws, 0.005, row.series .. " " .. row.year)
        compared = compared + 1
      end
    end
    assert.equal(8, compared)
  end)
end)
