-- The study beside the paper: Table 1's sigmas, and the errors on every column of Tables 6 and 7.
local shoal = require "shoal"
local comparison = dofile(shoal.path("../comparison.lua"))

local against_paper = { published = shoal.path("data/published_2011.csv") }

against_paper.caveat = "On the stand-in these rows are not a clean test: its M at ages 7+ was chosen after they had been "
  .. "compared.\nSee docs/studies/pollock.md."

-- The model, sigma R and the survey's sigma. OM6 has one for each regime.
local table_1 = {
  { "OM1", 0.40, 0.78 },
  { "OM2", 0.72, 0.80 },
  { "OM3", 0.25, 0.76 },
  { "OM4", 0.49, 0.76 },
  { "OM5", 0.26, 1.56 },
  { "OM6", 0.40, 0.44, 0.53 },
  { "OM7", 0.38, 0.71 },
  { "OM8", 0.37, 0.71 },
  { "OM9", 0.38, 0.71 },
  { "OM10", 0.37, 0.71 },
  { "OM12", 0.40, 0.78 },
  { "OM13", 0.57, 0.78 },
  { "OM14", 0.49, 0.78 },
  { "OM15", 0.70, 0.71 },
  { "OM16", 0.38, 0.72 },
  { "OM17", 0.61, 0.78 },
  { "OM18", 0.21, 0.78 },
}

local function pair(first, second)
  return (second and "%.2f, %.2f" or "%.2f"):format(first, second)
end

function against_paper.print_sigmas(models)
  local line = "%-5s %8s %6s %13s %11s"
  print(line:format("Model", "sigma R", "Paper", "Survey sigma", "Paper"))
  for _, row in ipairs(table_1) do
    local model = models[row[1]]
    local survey = model.surveys[1]
    local ours = row[4] and pair(survey.regimes[1].sigma, survey.regimes[2].sigma) or pair(survey.sigma)
    print(line:format(row[1], pair(model.recruitment.sigma), pair(row[2]), ours, pair(row[3], row[4])))
  end
end

-- Zero catch is left out, since the stand-in is calibrated to it.
function against_paper.print_errors(runs, column)
  local what = column == "estimate" and "median" or column .. " quartile"
  print(("\nThe CMPs' %ss: median errors against the paper. Its base row is CMPint+ under the RS."):format(what))
  comparison.print(comparison.errors {
    published = against_paper.published,
    runs = runs,
    column = column,
    base = { trial = "RS", procedure = "CMPint+" },
    keep = function(row)
      return row.procedure ~= "C=0"
    end,
  })
end

return against_paper
