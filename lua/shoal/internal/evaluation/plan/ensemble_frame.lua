-- The frame of an ensemble. Statistics read its members' frames; its own past and points are medians, for display.
local ensemble = require "shoal.internal.model.ensemble"
local medians = require "shoal.internal.model.ensemble.medians"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local function median_of(members, method)
  local known = {}
  return function(...)
    local arguments, label = table.pack(...), table.concat({ ... }, " ")
    known[label] = known[label]
      or medians.of(members, function(member)
        return member[method](table.unpack(arguments, 1, arguments.n))
      end)
    return known[label]
  end
end

---@param trial shoal.Model
---@param make fun(model: shoal.Model): shoal.Frame of a plain model
---@return shoal.Frame
return function(trial, make)
  if not ensemble.is(trial) then
    return make(trial)
  end
  local fields = values.fields(trial)
  local members = tables.map(fields.members, function(member)
    return make(member.name == fields.name and member or member:with { name = fields.name })
  end)
  local self = tables.merge(members[1], { model = trial, members = members, kept = {} })
  self.plausibility = fields.plausibility
  self.past, self.reference = median_of(members, "past"), median_of(members, "reference")
  return self
end
