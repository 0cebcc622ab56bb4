-- Indicators: summaries of the surveys, computed for each decision and handed to the rule in `now`.
local namespace = require "shoal.internal.base.namespace"
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@class shoal.Indicator
---@field with fun(self: shoal.Indicator, changes: table): shoal.Indicator

local kind = values.kind("indicator", "shoal.indicator", { "reference", "surveys", "look_back", "compared_with" })

local shared_fields = {
  {
    "delay",
    types.integer { min = 0, max = 200 },
    default = 0,
    unit = "years",
    meaning = "Ends the window this much earlier than the procedure's lag allows.",
  },
  { "surveys", types.list(types.name), meaning = "The surveys to use. By default, all of them." },
  {
    "weights",
    types.either(types.choice { "inverse_variance", "equal" }, types.map(types.name, types.positive)),
    default = "inverse_variance",
    meaning = "How the surveys are combined: by 1/sigma^2, equally, or by the given weights of the named surveys.",
  },
}

local declarations = {}

declarations.level = registry.declare {
  name = "shoal.indicator.level",
  summary = "The mean of each survey's latest years, relative to its reference period, averaged over the surveys.",
  fields = tables.join({
    { "years", types.integer { min = 1, max = 200 }, required = true, meaning = "The length of the window." },
    { "reference", types.range, meaning = "The years whose mean counts as 1. Without it, the index's own units." },
    {
      "mean",
      types.choice { "arithmetic", "geometric" },
      default = "arithmetic",
      meaning = "The mean over the window and over the reference period.",
    },
    {
      "look_back",
      types.integer { min = 0, max = 200 },
      unit = "years",
      meaning = "Counts back from the latest year in which any of its surveys has data, if at most this much before "
        .. "the last year that the lag allows.",
    },
    {
      "compared_with",
      types.record {
        { "years", types.integer { min = 1, max = 200 }, required = true, meaning = "The length of that window." },
        { "delay", types.integer { min = 0, max = 200 }, default = 0, unit = "years", meaning = "Its delay." },
      },
      meaning = "The window on the other side of a ratio. A survey is used only if it has data there too.",
    },
  }, shared_fields),
  returns = "shoal.Indicator",
}

declarations.slope = registry.declare {
  name = "shoal.indicator.slope",
  summary = "The least-squares slope of each survey's log index in its latest years, averaged over the surveys.",
  fields = tables.join({
    { "years", types.integer { min = 2, max = 200 }, required = true, meaning = "The length of the window." },
  }, shared_fields),
  returns = "shoal.Indicator",
}

local function new(form, input)
  local fields = declarations[form]:check(input)
  return values.new(kind, fields, { form = form, owner = declarations[form].name })
end

function kind.methods.with(self, changes)
  values.check_self(self, kind, "with")
  local form = values.private(self).form
  return new(form, declarations[form]:vary(values.fields(self), changes))
end

local constructors = {}
for form in pairs(declarations) do
  constructors[form] = function(input)
    return new(form, input)
  end
end

return namespace.new("shoal.indicator", {}, constructors)
