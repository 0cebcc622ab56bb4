local context = require "shoal.internal.base.context"
local display = require "shoal.internal.output.advice"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local replay = require "shoal.internal.evaluation.advice.replay"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local kind = values.kind("advice", "shoal.advise", { "raw_tac", "lowest", "highest" })

local declaration = registry.declare {
  name = "shoal.advise",
  summary = "Applies a procedure to observed data, with the code that an evaluation uses.",
  fields = tables.join({
    { "year", types.year, required = true, meaning = "The year to set the TAC for." },
    {
      "since",
      types.year,
      meaning = "The year of the procedure's first decision. Needed when it has a memory or an open reference period, "
        .. "or does not decide every year.",
    },
  }, replay.fields),
  returns = "shoal.Advice",
  outputs = replay.outputs,
}

registry.declare { name = "advice:print", summary = "Prints the advice with its working.", arguments = {} }

function kind.methods.print(self)
  values.check_self(self, kind, "print")
  io.write(display.decision(values.fields(self), values.private(self).procedure))
end

local function reason_for_since(procedure)
  if procedure.every > 1 then
    return ("the procedure decides only every %d years"):format(procedure.every)
  end
  for name, indicator in pairs(values.private(procedure).indicators) do
    if ranges.is_open(indicator.reference) then
      return ("the reference period of the indicator '%s' ends with the data of the first decision"):format(name)
    end
  end
end

local function check_since(fields)
  if not fields.since then
    local reason = reason_for_since(fields.procedure)
    return reason and types.fail(declaration:at("since"), "is needed, as %s", reason)
  elseif fields.since > fields.year then
    types.fail(declaration:at("since"), "is after `year`")
  elseif fields.since < fields.year and type(fields.tac) == "number" then
    types.fail(declaration:at("tac"), "must be a table by year, from %d, when `since` is given", fields.since - 1)
  end
  for year = fields.since, fields.year - 1 do
    if not fields.tac[year] then
      types.fail(declaration:at("tac"), "needs the TAC that was set for %d, as for each year from `since`", year)
    end
  end
end

---@param input table
---@return shoal.Advice
return function(input)
  local fields = declaration:check(input)
  check_since(fields)
  local memory_error = not fields.since
    and "this rule has a memory, so shoal.advise needs `since`, the year of its first decision"
  local decision =
    replay.run(fields, fields.since or fields.year, fields.year, declaration:at(), memory_error or nil)[fields.year]
  if decision.basis == "no data" then
    local within = decision.tac ~= decision.last_tac and " within its absolute limits" or ""
    context.warn("the TAC for %d is held%s, because no survey has enough data for an indicator", fields.year, within)
  end
  return values.new(kind, decision, { procedure = fields.procedure })
end
