local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local series, other = { [2021] = 9, [2022] = 7, [2023] = 8 }, { [2022] = 4, [2023] = 5 }
local names = { "index", "past", "values" }

local function model(survey)
  return designs.stock:with { surveys = { tables.merge({ name = "a", q = 1, sigma = 0.2 }, survey) } }
end

local function stock(survey, years)
  local row = { 10, 5 }
  return shoal.stock_data {
    name = "invented",
    ages = "1-2",
    years = years,
    natural_mortality = 0.2,
    maturity = 1,
    weight_start = 1,
    weight_mid = 1,
    catch_numbers = { [2021] = row, [2022] = row, [2023] = row },
    surveys = { tables.merge({ name = "a", month = 6 }, survey) },
  }
end

-- Each takes a survey's series, and gives the value for 2023.
local takers = {
  ["a model"] = function(survey)
    return model(survey).surveys[1].past[2023]
  end,
  ["a model's variant"] = function(survey)
    return model({ index = other }):with({ surveys = { a = survey } }).surveys[1].past[2023]
  end,
  ["stock data"] = function(survey)
    return stock(survey).surveys[1].index[2023]
  end,
  ["a production fit"] = function(survey)
    local catch, indices = { [2021] = 1, [2022] = 1, [2023] = 1 }, { tables.merge({ name = "a" }, survey) }
    local fit = shoal.assessment.production { catch = catch, indices = indices, growth_rate = 0.3, capacity = 50 }
    return fit.indices[1].values[2023]
  end,
  advice = function(survey)
    local procedure = shoal.procedures.constant_harvest_rate:with { parameters = { rate = 1 } }
    return shoal.advise({
      procedure = procedure,
      year = 2024,
      tac = 1,
      surveys = { tables.merge({ name = "a" }, survey) },
    }).tac
  end,
}

describe("a survey's series", function()
  for taker, take in pairs(takers) do
    it("has any one of its names in " .. taker, function()
      for _, name in ipairs(names) do
        support.close(8, take { [name] = series }, 1e-14)
      end
      support.fails(function()
        take { index = series, past = series }
      end, "past and index are one field")
    end)
  end

  it("is cut to the years of stock data by any name", function()
    for _, name in ipairs(names) do
      assert.same({ 2022, 2023 }, tables.keys(stock({ [name] = series }, "2022-2023").surveys[1].index))
    end
  end)
end)
