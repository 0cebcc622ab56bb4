-- Stock-recruitment curves, with the error around them.
local namespace = require "shoal.internal.base.namespace"
local value = require "shoal.internal.model.recruitment.value"

local members = { fit = require "shoal.internal.model.recruitment.fit" }
for form in pairs(value.declarations) do
  members[form] = function(input)
    return value.new(form, input)
  end
end

return namespace.new("shoal.recruitment", {}, members)
