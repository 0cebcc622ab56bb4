-- The samples at age of an assessment's model: the data's past, and errors as large as the fit's residuals.
local inputs = require "shoal.internal.assessment.inputs"
local tables = require "shoal.internal.base.tables"

local future_samples = {}

local largest_sample = 1000000

---Proportions whose square roots vary as in the fit: among n fish, that variance is (1 - p) / 4n.
---@param numbers table the data's, by year and age
---@param fit? { fitted?: table, residual?: table } of the compositions
---@param options table more fields of the sample
---@return table?
function future_samples.multinomial(numbers, fit, options)
  local spread, squares = 0, 0
  for year, row in pairs(fit and fit.residual or {}) do
    for age, residual in pairs(row) do
      spread, squares = spread + (1 - fit.fitted[year][age]) / 4, squares + residual * residual
    end
  end
  local size = spread > 0 and math.ceil(math.min(spread / squares, largest_sample))
  return size and tables.merge(options, { past = numbers, error = "multinomial", sample_size = size }) or nil
end

---Independent errors, with the root mean square of each age's log residuals; or of all, for an age with under three.
---@param survey table of the stock data
---@param rows? { age: integer, residual: number }[]
---@return table?
function future_samples.lognormal(survey, rows)
  local first, last = inputs.span(survey.numbers)
  if not (first and rows and rows[1]) or survey.of == "spawning_biomass" then
    return nil
  end
  local squares, counts, all, sd = {}, {}, 0, {}
  for _, row in ipairs(rows) do
    local square = row.residual * row.residual
    squares[row.age], counts[row.age], all = (squares[row.age] or 0) + square, (counts[row.age] or 0) + 1, all + square
  end
  for age = first, last do
    sd[age] = math.sqrt((counts[age] or 0) >= 3 and squares[age] / counts[age] or all / #rows)
  end
  return { past = survey.numbers, sd = sd, plus_group = survey.plus_group }
end

return future_samples
