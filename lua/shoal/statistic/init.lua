-- Performance statistics.
local namespace = require "shoal.internal.base.namespace"
local tables = require "shoal.internal.base.tables"

local members = tables.merge(
  require "shoal.internal.evaluation.statistics.levels",
  require "shoal.internal.evaluation.statistics.risks",
  { custom = require "shoal.internal.evaluation.statistics.custom" }
)

return namespace.new("shoal.statistic", {}, members)
