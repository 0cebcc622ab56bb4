-- An operating model written in Lua, as a start and a step function.
local changes = require "shoal.internal.model.changes"
local errors = require "shoal.internal.base.errors"
local model = require "shoal.internal.model"
local parameters = require "shoal.internal.base.parameters"
local registry = require "shoal.internal.base.registry"
local survey = require "shoal.internal.model.survey"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

---@type shoal.Family
local custom = { module = "shoal.internal.model.custom" }

local point = types.map(types.name, types.number())
local points_type = types.record {
  { "msy", point, default = {}, meaning = "Any of the outputs, and `catch`, at the maximum sustainable yield." },
  { "unfished", point, default = {}, meaning = "Any of the outputs without fishing." },
}

custom.schema = registry.schema(
  "shoal.model.custom",
  tables.join(model.fields, {
    {
      "parameters",
      types.map(types.name, types.anything, { merges = true }),
      default = {},
      meaning = "The values in `p`. A trial can change those that are numbers.",
    },
    { "outputs", types.list(types.name), required = true, meaning = "The names of the series that `step` returns." },
    {
      "start",
      types.callback,
      required = true,
      meaning = "function(now, p), which returns one replicate's state as a new table.",
    },
    {
      "step",
      types.callback,
      required = true,
      meaning = "function(state, now, p), which tries to take now.catch and moves the state on a year. "
        .. "It returns this year's outputs by name, and `catch` if it took another amount.",
    },
    {
      "equilibria",
      types.either(points_type, types.callback),
      default = {},
      meaning = "Its reference points, or function(p), which returns them.",
    },
    survey.field { { "sees", types.name, meaning = "The output that it follows. By default, the first." } },
    {
      "history",
      types.map(types.name, types.by_year(types.number()), { merges = true }),
      default = {},
      meaning = "Past values of any output, and of `catch`.",
    },
    changes.open_field,
  })
)

local function check_known(name, known, at)
  if not tables.find(known, name) then
    types.fail(at, "cannot be %s", errors.unknown(name, known))
  end
end

local function check_names(fields, at)
  for index, name in ipairs(fields.outputs) do
    if
      name:find(":")
      or tables.find({ "catch", "tac", "survey", "indicator" }, name)
      or tables.find(fields.outputs, name) ~= index
    then
      types.fail(
        types.inside(at, "outputs"),
        "cannot include '%s', which is repeated, has a colon, or is a series of every model",
        name
      )
    end
  end
  for _, name in ipairs { "catch", "surveys", "name", "plausibility", "model", "with", "refit" } do
    if fields.parameters[name] ~= nil then
      types.fail(
        types.inside(types.inside(at, "parameters"), name),
        "needs another name, since a trial has its own use for this one"
      )
    end
  end
end

function custom.resolve(fields, at)
  check_names(fields, at)
  for index, given in ipairs(fields.surveys) do
    given.sees = given.sees or fields.outputs[1]
    check_known(given.sees, fields.outputs, custom.schema:at("surveys", index, "sees"))
  end
  local points, series = fields.equilibria, tables.join(fields.outputs, { "catch" })
  if type(points) == "function" then
    points =
      points_type.check(points(parameters.make_strict(values.copy(fields.parameters))), types.inside(at, "equilibria"))
  end
  for field, by_series in pairs { history = fields.history, equilibria = tables.merge(points.msy, points.unfished) } do
    for name in pairs(by_series) do
      check_known(name, series, types.inside(types.inside(at, field), name))
    end
  end
  return points
end

function custom.target(fields, key, _, at)
  check_known(
    key,
    tables.filter(tables.keys(fields.parameters), function(name)
      return type(fields.parameters[name]) == "number"
    end),
    at
  )
  return { lowest = -math.huge }
end

function custom.plan(value, last_year)
  local fields = values.fields(value)
  local changed = tables.filter(tables.keys(fields.changes), function(key)
    return fields.parameters[key]
  end)
  local planned = { kind = "scripted", output_count = #fields.outputs }
  planned.parameters = tables.map(changed, function(name)
    local by_year = tables.map(tables.sequence(fields.start_year, last_year), function()
      return fields.parameters[name]
    end)
    return { quantity = { values = by_year, changes = changes.plan(value, last_year, name) } }
  end)
  planned.seen = tables.map(fields.surveys, function(given)
    return tables.find(fields.outputs, given.sees) - 1
  end)
  local step = {
    kind = "step",
    action = fields.step,
    start = fields.start,
    changed = changed,
    seen = tables.pluck(fields.surveys, "sees"),
  }
  return planned, { step = tables.merge(step, { parameters = fields.parameters, outputs = fields.outputs }) }
end

function custom.past(fields, of)
  return fields.history[of] or {}
end

function custom.available(fields, given)
  return custom.past(fields, given.sees)
end

function custom.reference_points(value)
  return values.copy(values.private(value).derived)
end

return custom
