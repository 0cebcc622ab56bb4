-- Selectivity curves: the share of each age that a fishery or a survey sees.
local formulas = require "shoal.internal.model.selectivity"
local namespace = require "shoal.internal.base.namespace"
local registry = require "shoal.internal.base.registry"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@class shoal.SelectivityCurve
---@field at fun(self: shoal.SelectivityCurve, age: number): number
---@field with fun(self: shoal.SelectivityCurve, changes: table): shoal.SelectivityCurve

local kind = values.kind("selectivity curve", "shoal.selectivity", { "flat_from" })

local declarations, constructors = {}, {}

local function new(form, input)
  local fields = declarations[form]:check(input)
  if form == "logistic" and fields.age95 <= fields.age50 then
    types.fail(declarations[form]:at("age95"), "must be above age50")
  end
  return values.new(kind, fields, { form = form })
end

local function define(form, summary, fields)
  declarations[form] = registry.declare {
    name = "shoal.selectivity." .. form,
    summary = summary,
    fields = fields,
    returns = "shoal.SelectivityCurve",
  }
  constructors[form] = function(input)
    return new(form, input)
  end
end

local function in_years(name, field_type, meaning)
  return { name, field_type, required = true, unit = "years", meaning = meaning }
end

local peak = in_years("peak", types.number(), "The age at which the curve reaches 1.")
local left = in_years("left", types.positive, "The standard deviation of the rising limb.")
local top = { "top", types.non_negative, default = 0, unit = "years", meaning = "How long it stays at 1." }
local flat_from = { "flat_from", types.non_negative, unit = "years", meaning = "The age after which it falls no more." }

define("double_normal", "A dome made of two half-normal curves.", {
  peak,
  left,
  in_years("right", types.positive, "The standard deviation of the falling limb."),
  top,
  flat_from,
})

define("normal_exponential", "A half-normal rise, then an exponential decline.", {
  peak,
  left,
  { "decline", types.non_negative, required = true, unit = "per year", meaning = "The rate of the decline." },
  top,
  flat_from,
})

define("flat_top", "A half-normal rise to 1, where it stays.", { peak, left })

define("logistic", "An S-shaped rise towards 1.", {
  in_years("age50", types.number(), "The age at which it is 0.5."),
  in_years("age95", types.number(), "The age at which it is 0.95."),
})

local at = registry.declare {
  name = "selectivity:at",
  summary = "The curve's value at an age.",
  arguments = { in_years("age", types.non_negative, "Any age, whole or not.") },
  returns = "number",
}

function kind.methods.at(self, ...)
  values.check_self(self, kind, "at")
  return formulas[values.private(self).form](values.fields(self), at:check_arguments(...))
end

function kind.methods.with(self, changes)
  values.check_self(self, kind, "with")
  local form = values.private(self).form
  return new(form, declarations[form]:vary(values.fields(self), changes))
end

return namespace.new("shoal.selectivity", {}, constructors)
