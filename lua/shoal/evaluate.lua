local context = require "shoal.internal.base.context"
local describe = require "shoal.internal.evaluation.describe"
local designs = require "shoal.internal.evaluation.design"
local plan = require "shoal.internal.evaluation.plan"
local registry = require "shoal.internal.base.registry"
local results = require "shoal.internal.output.results"
local simulate = require "shoal.internal.evaluation.simulate"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local declaration = registry.declare {
  name = "shoal.evaluate",
  summary = "Runs every procedure under every trial, with the same random numbers, and computes the statistics.",
  fields = designs.fields,
  returns = "shoal.Results",
}

local function further_keys(frame, wanted)
  return tables.map(wanted, function(series, index)
    local key, reason = frame.key(series.of, series.ages)
    return key or types.fail(declaration:at("record", index, "of"), "%s", reason)
  end)
end

local function requests_of(design, record)
  local requests = {}
  for _, frame in ipairs(design.frames) do
    for _, procedure in ipairs(design.procedures) do
      local keys = designs.keys(
        frame,
        design.statistics,
        tables.join(frame.keys, plan.indicator_keys(procedure), further_keys(frame, record))
      )
      table.insert(requests, { frame = frame, procedure = procedure, keys = keys })
    end
  end
  return requests
end

local function groups_of(design, outcomes)
  return tables.map(design.groups, function(group)
    local parts = {}
    for _, procedure in ipairs(design.procedures) do
      parts[procedure.name] = designs.parts(group, outcomes, procedure.name)
    end
    return { name = group.name, plausibility = group.plausibility, parts = parts }
  end)
end

---@param input table
---@return shoal.Results
return function(input)
  local fields = declaration:check(input)
  local design = designs.new(fields, declaration:at())
  local requests = requests_of(design, fields.record)
  if context.checks_only then
    require("shoal.internal.evaluation.checking").describe("an evaluation", design, requests)
  end
  local outcomes = context.checks_only and {} or simulate(requests, design.settings, "Simulating")
  return (
    results.new {
      settings = design.settings,
      statistics = design.statistics,
      procedures = tables.pluck(design.procedures, "name"),
      groups = groups_of(design, outcomes),
      description = describe(design),
    }
  )
end
