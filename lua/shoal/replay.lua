local display = require "shoal.internal.output.advice"
local plan = require "shoal.internal.evaluation.plan"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local replay = require "shoal.internal.evaluation.advice.replay"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local kind = values.kind("replay", "shoal.replay")

local declaration = registry.declare {
  name = "shoal.replay",
  summary = "Applies a procedure year after year to past survey values, or to assumed future ones.",
  fields = tables.join({
    { "years", types.range, required = true, meaning = 'The years to set TACs for, such as "2012-2025".' },
    { "name", types.name, meaning = "Names the scenario. By default, the procedure's name." },
  }, replay.fields),
  returns = "shoal.Replay",
  outputs = {
    { "tac", types.by_year(types.non_negative), meaning = "The advice of each year." },
    {
      "advice",
      types.by_year(types.record(replay.outputs)),
      meaning = "Each year's working, as shoal.advise gives it.",
    },
  },
}

registry.declare { name = "replay:print", summary = "Prints each year's indicators and TAC.", arguments = {} }

function kind.methods.print(self)
  values.check_self(self, kind, "print")
  io.write(display.decisions(values.fields(self).advice, plan.indicator_names(self.procedure)))
end

---@param input table
---@return shoal.Replay
return function(input)
  local fields = declaration:check(input)
  local years = ranges.expand(fields.years)
  if ranges.is_open(fields.years) or years[#years] - years[1] + 1 ~= #years then
    types.fail(declaration:at("years"), "must be consecutive years with an end")
  end
  local advice, tac = replay.run(fields, years[1], years[#years], declaration:at()), {}
  for year, decision in pairs(advice) do
    tac[year] = decision.tac
  end
  local name = fields.name or fields.procedure.name
  return values.new(
    kind,
    { name = name, procedure = fields.procedure, surveys = fields.surveys, tac = tac, advice = advice }
  )
end
