local api = require "shoal.internal.base.api"
local survey_check = require "shoal.internal.output.survey_check"
local types = require "shoal.internal.base.types"

local survey = types.record {
  { "name", types.name, required = true, meaning = "Its name in the models." },
  types.index_field(types.non_negative, {
    kept_as = "past",
    required = true,
    meaning = "The observed values. The simulated years are checked.",
  }),
}

return api.define {
  name = "shoal.exceptional_circumstances",
  summary = "Finds where new survey values fall in the distribution that an evaluation simulated.",
  fields = {
    survey_check.results_field,
    { "trial", types.name, meaning = "The trial or reference set. By default, the only one." },
    { "procedure", types.name, meaning = "The procedure in use. By default, the only one." },
    { "surveys", types.list(survey), required = true, meaning = "The observed indices." },
    {
      "interval",
      types.number { above = 0, below = 1 },
      default = 0.95,
      meaning = "A value outside this central interval is flagged.",
    },
  },
  returns = "shoal.SurveyCheck",
  outputs = {
    { "flagged", types.boolean, meaning = "Whether any value is outside." },
    {
      "rows",
      types.list(types.anything),
      meaning = "For each value: `survey`, `year`, `observed`, `median`, `lower`, `upper`, `percentile` and `outside`.",
    },
  },
  run = survey_check.new,
}
