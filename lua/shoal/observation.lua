-- The kernels of surveys and indicators, for one series.
local exact = require "shoal.math"
local functions = require "shoal.internal.base.functions"
local kernels = require "shoal.native.kernels"
local ranges = require "shoal.internal.base.ranges"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local window_fields = {
  { "index", types.by_year(types.non_negative), required = true, meaning = "By year. A missing year is absent." },
  { "years", types.range, required = true, meaning = 'The years to use, such as "2020-2024".' },
}

local function over_years(kind, index, range)
  local years = ranges.expand(range, table.remove(tables.keys(index)))
  local wanted = tables.set(years)
  local values = tables.map(tables.sequence(years[1], years[#years]), function(year)
    return wanted[year] and index[year] or 0 / 0
  end)
  return kernels.indicator { kind = kind, values = values, consecutive = tables.sequence(0, #values - 1) }
end

local function finite(value)
  return math.abs(value) < math.huge and value or nil
end

return functions("shoal.observation", {
  index = {
    summary = "A survey index: q A^power exp(sigma draw).",
    fields = {
      { "abundance", types.non_negative, required = true, meaning = "A, what the survey sees." },
      { "q", types.positive, default = 1, meaning = "Catchability." },
      { "power", types.positive, default = 1, meaning = "The index follows this power of the abundance." },
      { "sigma", types.non_negative, required = true, meaning = "The log error's standard deviation." },
      {
        "draw",
        types.number(),
        required = true,
        meaning = "A standard normal number, from now:normal or shoal.random.",
      },
      { "bias_correct", types.boolean, default = false, meaning = "Subtract sigma^2/2, so that the mean is right." },
    },
    returns = "number",
    run = function(fields)
      local seen = fields.power == 1 and fields.abundance or exact.exp(fields.power * exact.log(fields.abundance))
      return seen * fields.q * exact.exp(fields.sigma * (fields.draw - (fields.bias_correct and fields.sigma / 2 or 0)))
    end,
  },
  level = {
    summary = "The mean of an index over some years, relative to a reference period. Nil without data.",
    fields = tables.join(window_fields, {
      { "reference", types.range, meaning = "The years whose mean counts as 1." },
      { "mean", types.choice { "arithmetic", "geometric" }, default = "arithmetic", meaning = "The kind of mean." },
    }),
    returns = "number?",
    run = function(fields)
      local reference = fields.reference and over_years(fields.mean, fields.index, fields.reference) or 1
      return finite(over_years(fields.mean, fields.index, fields.years) / reference)
    end,
  },
  slope = {
    summary = "The least-squares slope of the log index over some years, as in shoal.indicator.slope. Nil without enough data.",
    fields = window_fields,
    returns = "number?",
    run = function(fields)
      return finite(over_years("slope", fields.index, fields.years))
    end,
  },
})
