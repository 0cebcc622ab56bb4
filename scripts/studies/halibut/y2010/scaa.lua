-- The SCAA form: the assessment is fitted with ages to 20, the printed biology and a steepness of 0.9.
local assess = require "assessment"
local stock = require "y2010.stock"

local function root_mean_square(by_year, first, last)
  local squares = 0
  for year = first, last do
    squares = squares + by_year[year] ^ 2
  end
  return math.sqrt(squares / (last - first + 1))
end

local function by_two_years(sd, ages, years) -- eqs. 3 and 19
  return { noise = sd, ages = ages, years = years, every = 2 }
end

return function(data)
  local fit = assess(stock.data(data, 0, 20, data.first_year)):with { recruitment = { steepness = 0.9 } }
  local sigma = root_mean_square(fit.estimate.recruitment_residual, 1976, 2006)
  local curve = fit:model({ surveys = { eu_3m_700 = false } }).recruitment
  return stock.model(fit, "pope", {
    name = "SCAA",
    numbers_error = { sd = sigma, ages = "0-5", covariance = false }, -- eq. 1
    recruitment = curve:with { sigma = sigma, rho = 0 }, -- eq. 10
    selectivity = fit.estimate.selectivity, -- the last block carries on
    changes = {
      selectivity = by_two_years(2, "5-10", "2011+"),
      survey_selectivity = {
        can_fall_2j3k = by_two_years(0.5, "1-8", "2010+"),
        can_spring_3lno = by_two_years(0.5, "1-8", "2010+"),
        eu_3m_1400 = by_two_years(0.5, "4-11", "2010+"),
      },
    },
  })
end
