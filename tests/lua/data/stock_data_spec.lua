local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

local data = shoal.stock_data {
  ages = "1-2",
  catch_numbers = { [2020] = { 10, 20 }, [2021] = { 30, 40 }, [2022] = { 1, 1 } },
  natural_mortality = 0.2,
  maturity = { 0, 1 },
  weight_start = 1,
  weight_mid = { 1, 2 },
  surveys = { { name = "s", month = 3, numbers = { [2021] = { 5, 6 }, [2022] = { [2] = 1 }, [2023] = { 1, 2 } } } },
}

describe("stock data", function()
  it("derive the catch, and a survey's total in the years that have all its ages", function()
    assert.same({ [2020] = 50, [2021] = 110, [2022] = 3 }, values.copy(data.catch))
    assert.same({ [2021] = 11, [2023] = 3 }, values.copy(data.surveys[1].index))
    assert.equal(17, data:with({ surveys = { s = { of = "biomass" } } }).surveys[1].index[2021])
  end)

  it("lose the same number of years from catches and surveys", function()
    local earlier = data:up_to(2021)
    assert.same({ 2021, 1 }, { earlier.last_year, earlier.surveys[1].numbers[2022][2] })
    assert.is_nil(earlier.surveys[1].numbers[2023])
  end)

  it("warn when numbers times weights miss the catch by a unit", function()
    context.holds_warnings = true
    data:with { catch = { [2020] = 0.05, [2021] = 0.11, [2022] = 0.003 } }
    support.contains(context.warnings[#context.warnings], "are 1e+03 times the catch in 2020", "2020-2022")
  end)

  it("refuse an unknown survey", function()
    support.fails(function()
      data:with { surveys = { t = false } }
    end, "nothing named 't'")
  end)
end)
