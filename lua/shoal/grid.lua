local errors = require "shoal.internal.base.errors"
local goals = require "shoal.internal.evaluation.search.goal"
local registry = require "shoal.internal.base.registry"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.grid",
  summary = "A list of a procedure's variants, one for every combination of some parameters' values.",
  fields = {
    { "procedure", types.value("procedure"), required = true, meaning = "The procedure to vary." },
    {
      "parameters",
      types.map(types.name, types.list(types.anything)),
      required = true,
      meaning = "The values of each parameter, by name. The last name in the alphabet varies fastest.",
    },
    {
      "name",
      types.callback,
      meaning = 'function(p), which names a variant from its parameters. By default, as in "slope gain=0.5 years=3".',
    },
  },
  returns = "shoal.Procedure[]",
}

-- A table or a function is known by its place in the list.
local function label(value, position)
  if type(value) == "table" or type(value) == "function" then
    return "#" .. position
  end
  return type(value) == "string" and value or errors.show(value)
end

local function crossed(variants, parameter, levels)
  local longer = {}
  for _, variant in ipairs(variants) do
    for position, value in ipairs(levels) do
      table.insert(longer, {
        name = ("%s %s=%s"):format(variant.name, parameter, label(value, position)),
        parameters = tables.merge(variant.parameters, { [parameter] = value }),
      })
    end
  end
  return longer
end

---@param input table
---@return shoal.Procedure[]
return function(input)
  local fields = declaration:check(input)
  local variants = { { name = fields.procedure.name, parameters = fields.procedure.parameters } }
  if next(fields.parameters) == nil then
    types.fail(declaration:at("parameters"), "must not be empty")
  end
  for _, parameter in ipairs(tables.keys(fields.parameters)) do
    goals.check_parameter(fields.procedure, parameter, declaration:at("parameters"))
    variants = crossed(variants, parameter, fields.parameters[parameter])
  end
  for _, variant in ipairs(fields.name and variants or {}) do
    variant.name = types.name.check(fields.name(tables.merge(variant.parameters)), declaration:at("name"))
  end
  types.check_names(variants, declaration:at(fields.name and "name" or "parameters"))
  return tables.map(variants, function(variant)
    return fields.procedure:with(variant)
  end)
end
