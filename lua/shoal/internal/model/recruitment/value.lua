-- The recruitment value, and the fields of each form.
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"
local variation = require "shoal.internal.model.recruitment.variation"

---@class shoal.Recruitment
---@field sigma number
---@field rho number
---@field last number
---@field lag? integer
---@field stationary? boolean
---@field with fun(self: shoal.Recruitment, changes: table): shoal.Recruitment

local value = {}

local kind = values.kind(
  "recruitment",
  "shoal.internal.model.recruitment.value",
  tables.join({ "lag", "cap", "reference_years", "stationary", "residuals" }, tables.pluck(variation.fields, 1))
)

local shared_fields = {
  {
    "sigma",
    types.non_negative,
    meaning = "The standard deviation of the log residuals. Required, unless they are resampled: then it is set to theirs.",
  },
  { "rho", types.correlation, default = 0, meaning = "Their correlation from one year to the next." },
  { "last", types.number(), default = 0, meaning = "The log residual of the model's start year." },
  {
    "stationary",
    types.boolean,
    meaning = "Start the residuals with their full variance, in place of from `last`. "
      .. "With rho, starting from a `last` of 0 lowers the first years' mean.",
  },
  {
    "lag",
    types.integer { min = 0, max = 100 },
    unit = "years",
    meaning = "From spawning to recruitment. By default, the model's first age.",
  },
}

local cap = { "cap", types.positive, meaning = "The most recruits that the curve gives, before their error." }

local function two_ways(steepness, alpha, beta)
  return {
    { "steepness", steepness, meaning = "The share of the unfished recruits from 20% of the unfished spawners." },
    { "unfished_spawners", types.positive, meaning = "With steepness: the spawning biomass without fishing." },
    { "unfished_recruits", types.positive, meaning = "Or the recruits without fishing." },
    {
      "reference_years",
      types.range,
      meaning = "With steepness: the years whose mean M, weights and maturity give the unfished spawners per recruit. "
        .. "By default, the model's reference_years.",
    },
    { "alpha", types.positive, meaning = "In place of steepness: " .. alpha },
    beta,
    cap,
  }
end

---@type table<string, shoal.Declaration>
value.schemas = {}

local residuals = {
  "residuals",
  variation.sample_type(types.number { min = -20, max = 20 }),
  meaning = "Log residuals, as a list or by year, to resample in place of normal ones.",
}

local function add_form(form, fields)
  local own = form == "resampled" and fields or tables.join(fields, { residuals })
  value.schemas[form] = registry.schema("shoal.recruitment." .. form, tables.join(own, shared_fields, variation.fields))
end

add_form(
  "beverton_holt",
  two_ways(
    types.number { above = 0.2, max = 1 },
    "the recruits that the curve approaches.",
    { "beta", types.non_negative, meaning = "With alpha: the spawners that give half of it." }
  )
)

add_form(
  "ricker",
  two_ways(
    types.number { above = 0.2 },
    "the recruits per spawner in a small stock.",
    { "beta", types.positive, meaning = "With alpha: one over the spawners that give the most recruits." }
  )
)

add_form("hockey_stick", {
  { "plateau", types.positive, required = true, meaning = "The recruits above the breakpoint." },
  { "breakpoint", types.positive, required = true, meaning = "The spawning biomass below which recruits fall." },
})

add_form("resampled", {
  {
    "recruits",
    variation.sample_type(types.positive),
    required = true,
    meaning = "Past recruits, as a list or by year.",
  },
  {
    "breakpoint",
    types.non_negative,
    default = 0,
    meaning = "The spawning biomass below which they fall in proportion. With 0, even an empty stock has recruits.",
  },
})

add_form("custom", {
  {
    "recruits",
    types.callback,
    required = true,
    meaning = "function(spawners, year), which returns the expected recruits of that year.",
  },
})

local complete = tables.set { "steepness, unfished_spawners", "steepness, unfished_recruits", "alpha, beta" }

local function check_one_way(fields, at)
  local given = tables.filter({ "steepness", "unfished_spawners", "unfished_recruits", "alpha", "beta" }, function(name)
    return fields[name]
  end)
  local listed = table.concat(given, ", ")
  if not complete[listed] then
    local message = "needs steepness with unfished_spawners or unfished_recruits, or else alpha and beta, but has %s"
    types.fail(at, message, listed == "" and "none of them" or listed)
  elseif fields.reference_years and not fields.steepness then
    types.fail(types.inside(at, "reference_years"), "goes only with steepness: alpha and beta fix the curve")
  end
end

---@param form string
---@param input table
---@return shoal.Recruitment
function value.new(form, input)
  local schema = value.schemas[form]
  local fields = schema:check(input)
  if form == "beverton_holt" or form == "ricker" then
    check_one_way(fields, schema:at())
  end
  variation.resolve(fields, schema:at())
  return values.new(kind, fields, { form = form })
end

function kind.methods.with(self, changes)
  values.check_self(self, kind, "with")
  local form = values.private(self).form
  return value.new(form, value.schemas[form]:vary(values.fields(self), changes))
end

return value
