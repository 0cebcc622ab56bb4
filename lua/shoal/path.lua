local api = require "shoal.internal.base.api"
local paths = require "shoal.internal.base.paths"
local types = require "shoal.internal.base.types"

return api.define {
  name = "shoal.path",
  summary = "The path of a file beside the calling script, so that a study runs from any folder.",
  arguments = { { "relative", types.text, required = true, meaning = "A path from the script's folder." } },
  returns = "string",
  ignores_surplus = true,
  run = paths.beside_script,
}
