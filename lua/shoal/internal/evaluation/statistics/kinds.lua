-- Every kind of statistic, by name. A worker loads this to rebuild one.
local tables = require "shoal.internal.base.tables"

return tables.merge(
  require "shoal.internal.evaluation.statistics.levels",
  require "shoal.internal.evaluation.statistics.risks",
  { custom = require "shoal.internal.evaluation.statistics.custom" }
)
