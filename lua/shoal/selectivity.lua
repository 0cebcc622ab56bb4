-- Selectivity curves: the share of each age that a fishery or a survey sees.
local api = require "shoal.internal.base.api"
local selectivity = require "shoal.internal.model.selectivity"

local function curve(form, summary)
  return {
    summary = summary,
    fields = selectivity.schemas[form].fields,
    returns = "shoal.SelectivityCurve",
    unchecked = function(input)
      return selectivity.new(form, input)
    end,
  }
end

return api.namespace("shoal.selectivity", {
  double_normal = curve("double_normal", "A dome made of two half-normal curves."),
  normal_exponential = curve("normal_exponential", "A half-normal rise, then an exponential decline."),
  flat_top = curve("flat_top", "A half-normal rise to 1, where it stays."),
  logistic = curve("logistic", "An S-shaped rise towards 1."),
})
