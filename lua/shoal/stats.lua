-- The kernels that summarise replicates, for a list of numbers.
local columns = require "shoal.native.columns"
local functions = require "shoal.internal.base.functions"
local summary = require "shoal.internal.evaluation.statistics.summary"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local values_field =
  { "values", types.list(types.number()), required = true, meaning = "One number for each replicate." }
local estimate_outputs = {
  { "estimate", types.number(), meaning = "The result." },
  { "se", types.number(), meaning = "Its Monte Carlo error." },
}

local function pool_of(values)
  return { columns.from_list(values), weights = { 1 } }
end

return functions("shoal.stats", {
  distribution = {
    summary = "A median, another quantile or the mean, with the interval of the values.",
    fields = {
      values_field,
      {
        "estimate",
        types.either(types.choice { "median", "mean" }, types.proportion),
        default = "median",
        meaning = "Or a quantile, such as 0.1.",
      },
      {
        "interval",
        types.number { above = 0, below = 1 },
        default = 0.8,
        meaning = "The share between `lower` and `upper`.",
      },
      {
        "quantiles",
        types.choice { "type7", "order" },
        default = "type7",
        meaning = "R's default, or ordered values.",
      },
    },
    returns = "table",
    outputs = tables.join(estimate_outputs, {
      { "lower", types.number(), meaning = "The lower end of the interval." },
      { "upper", types.number(), meaning = "The upper end." },
    }),
    run = function(fields)
      return summary.distribution(pool_of(fields.values), fields.estimate, fields)
    end,
  },
  probability = {
    summary = "The share of the values that are strictly below, above or between limits.",
    fields = {
      values_field,
      { "below", types.number(), meaning = "The upper limit." },
      { "above", types.number(), meaning = "The lower limit." },
    },
    returns = "table",
    outputs = estimate_outputs,
    run = function(fields, at)
      if not (fields.below or fields.above) then
        types.fail(at, "needs below or above")
      end
      return summary.probability(pool_of(tables.map(fields.values, function(value)
        return value < (fields.below or math.huge) and value > (fields.above or -math.huge) and 1 or 0
      end)))
    end,
  },
  aav = {
    summary = "The average annual variation: the mean of |X(y) - X(y-1)| / X(y-1).",
    fields = {
      {
        "values",
        types.list(types.non_negative),
        required = true,
        meaning = "In consecutive years, from the one before the first change.",
      },
      { "from_zero", types.non_negative, default = 1, meaning = "What a rise from zero counts as." },
    },
    returns = "number",
    run = function(fields, at)
      local count = #fields.values - 1
      if count == 0 then
        types.fail(types.inside(at, "values"), "needs at least two years")
      end
      local earlier = columns.from_list(table.move(fields.values, 1, count, 1, {}))
      return (
        columns
          .from_list(table.move(fields.values, 2, count + 1, 1, {}))
          :change_from(earlier, fields.from_zero)
          :moments()
      )
    end,
  },
})
