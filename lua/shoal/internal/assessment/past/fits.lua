-- How a VPA, or another tool's tables, fit the surveys.
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

---A survey by age is summed over the ages that it has in each year.
---@param self shoal.Assessment
---@return shoal.Fits
return function(self)
  local fits = { indices = {}, ages = {}, age_scale = "the log index" }
  for name, rows in pairs(values.fields(self).indices) do
    local index, residuals = { name = name, observed = {}, fitted = {} }, {}
    local by_age = tables.filter(rows, function(row)
      return row.age
    end)
    for _, row in ipairs(by_age[1] and by_age or rows) do
      index.observed[row.year] = (index.observed[row.year] or 0) + row.observed
      index.fitted[row.year] = (index.fitted[row.year] or 0) + row.fitted
      residuals[row.year] = row.age and tables.merge(residuals[row.year], { [row.age] = row.residual })
    end
    table.insert(fits.indices, index)
    fits.ages[#fits.ages + 1] = by_age[1] and { name = name, by_year = residuals }
  end
  return fits
end
