-- How a state-space assessment fits its observations, for figures.
local tables = require "shoal.internal.base.tables"
local exact = require "shoal.internal.base.math"
local values = require "shoal.internal.base.values"

local function totals(by_year)
  local sums = {}
  for year, row in pairs(by_year) do
    sums[year] = exact.sum(row)
  end
  return sums
end

---A survey by age is summed over the ages that it has in each year.
---@param self shoal.Assessment
---@return shoal.Fits
return function(self)
  local fit = values.fields(self)
  local fits =
    { indices = {}, ages = {}, age_scale = "the logs. These ordinary ones are correlated even in a true model" }
  for _, name in ipairs(tables.join({ "catch" }, tables.pluck(values.fields(fit.data).surveys, "name"))) do
    local by_age, index = fit.observation_fit[name], fit.index_fit[name]
    fits.ages[#fits.ages + 1] = by_age and { name = name, by_year = by_age.residual }
    if name ~= "catch" then
      index = index or { observed = totals(by_age.observed), fitted = totals(by_age.fitted) }
      table.insert(fits.indices, { name = name, observed = index.observed, fitted = index.fitted })
    end
  end
  return fits
end
