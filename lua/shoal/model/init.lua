-- The kinds of operating model.
local api = require "shoal.internal.base.api"

return api.namespace("shoal.model", { "age_structured", "custom", "ensemble", "load", "production" })
