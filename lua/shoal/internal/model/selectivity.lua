-- Selectivity curves: their formulas, their fields and the value that holds one.
local exact = require "shoal.internal.base.math"
local registry = require "shoal.internal.base.registry"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@class shoal.SelectivityCurve
---@field at fun(self: shoal.SelectivityCurve, age: number): number
---@field with fun(self: shoal.SelectivityCurve, changes: table): shoal.SelectivityCurve

local kind = values.kind("selectivity curve", "shoal.internal.model.selectivity", { "flat_from" })

-- Their parameters may be plain or traced numbers.
local formulas = {}

---@type table<string, shoal.Declaration>
local schemas = {}

local selectivity = { formulas = formulas, schemas = schemas }

local function half_normal(distance, width)
  local z = exact.max(distance, 0) / width
  return exact.exp(-z * z / 2)
end

-- No decline after `flat_from`.
local function beyond_top(p, age)
  return exact.max((p.flat_from and math.min(age, p.flat_from) or age) - p.peak - (p.top or 0), 0)
end

---@param p { peak: number, left: number, right: number, top?: number, flat_from?: number }
---@param age number
---@return number
function formulas.double_normal(p, age)
  return half_normal(p.peak - age, p.left) * half_normal(beyond_top(p, age), p.right)
end

---@param p { peak: number, left: number, decline: number, top?: number, flat_from?: number }
---@param age number
---@return number
function formulas.normal_exponential(p, age)
  return half_normal(p.peak - age, p.left) * exact.exp(-p.decline * beyond_top(p, age))
end

---@param p { peak: number, left: number }
---@param age number
---@return number
function formulas.flat_top(p, age)
  return half_normal(p.peak - age, p.left)
end

---@param p { age50: number, age95: number }
---@param age number
---@return number
function formulas.logistic(p, age)
  return exact.logistic(exact.log(19) * (age - p.age50) / (p.age95 - p.age50))
end

local function add_form(form, fields)
  schemas[form] = registry.schema("shoal.selectivity." .. form, fields)
end

local function in_years(name, field_type, meaning)
  return { name, field_type, required = true, unit = "years", meaning = meaning }
end

local peak = in_years("peak", types.number(), "The age at which the curve reaches 1.")
local left = in_years("left", types.positive, "The standard deviation of the rising limb.")
local top = { "top", types.non_negative, default = 0, unit = "years", meaning = "How long it stays at 1." }
local flat_from = { "flat_from", types.non_negative, unit = "years", meaning = "The age after which it falls no more." }

add_form("double_normal", {
  peak,
  left,
  in_years("right", types.positive, "The standard deviation of the falling limb."),
  top,
  flat_from,
})

add_form("normal_exponential", {
  peak,
  left,
  { "decline", types.non_negative, required = true, unit = "per year", meaning = "The rate of the decline." },
  top,
  flat_from,
})

add_form("flat_top", { peak, left })

add_form("logistic", {
  in_years("age50", types.number(), "The age at which it is 0.5."),
  in_years("age95", types.number(), "The age at which it is 0.95."),
})

---@param form string
---@param input table
---@return shoal.SelectivityCurve
function selectivity.new(form, input)
  local fields = schemas[form]:check(input)
  if form == "logistic" and fields.age95 <= fields.age50 then
    types.fail(schemas[form]:at("age95"), "must be above age50")
  end
  return values.new(kind, fields, { form = form })
end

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
  return selectivity.new(form, schemas[form]:vary(values.fields(self), changes))
end

return selectivity
