-- Figures as SVG. Each function returns a value that :save writes, or that results:save puts in the report.
local namespace = require "shoal.internal.base.namespace"
local tables = require "shoal.internal.base.tables"

return namespace.new(
  "shoal.figure",
  {},
  tables.merge(
    (require "shoal.internal.output.figure.advice"),
    (require "shoal.internal.output.figure.conditioning"),
    (require "shoal.internal.output.figure.kobe"),
    (require "shoal.internal.output.figure.performance"),
    (require "shoal.internal.output.figure.projections")
  )
)
