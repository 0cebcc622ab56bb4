-- Where observed survey values fall in the distribution that an evaluation simulated.
local columns = require "shoal.native.columns"
local context = require "shoal.internal.base.context"
local quantity = require "shoal.internal.evaluation.statistics.quantity"
local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local selection = require "shoal.internal.output.figure.selection"
local series = require "shoal.internal.output.figure.series"
local tables = require "shoal.internal.base.tables"
local text_table = require "shoal.internal.base.text_table"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local survey_check = { results_field = selection.fields[1] }

local kind = values.kind("survey check", "shoal.internal.output.survey_check", { "note" })

registry.declare {
  name = "survey_check:print",
  summary = "Prints each value beside its interval, and the verdict.",
  arguments = {},
}

function kind.methods.print(self)
  values.check_self(self, kind, "print")
  local check, outside = values.fields(self), 0
  local rows = tables.map(check.rows, function(row)
    local format = text_table.number_format({ row.median }, 3)
    outside = outside + (row.outside and 1 or 0)
    local flag = row.outside and (row.observed < row.lower and "BELOW" or "ABOVE") or ""
    return {
      row.survey,
      row.year,
      format(row.observed),
      format(row.median),
      format(row.lower),
      format(row.upper),
      ("%.1f"):format(row.percentile),
      flag,
    }
  end)
  local verdict =
    "%s: %d of %d values are outside the %g%% interval of trial '%s' under '%s'. Chance alone would put %.1f there."
  verdict = verdict:format(
    check.flagged and "Flagged" or "Not flagged",
    outside,
    #rows,
    100 * check.interval,
    check.trial,
    check.procedure,
    #rows * (1 - check.interval)
  )
  io.write(check.note and text_table.wrap("Note: " .. check.note, text_table.width()) .. "\n\n" or "")
  print(text_table.render {
    columns = { "Survey", "year", "observed", "median", "lower", "upper", "percentile", "outside" },
    rows = rows,
  })
  print(text_table.wrap(verdict, text_table.width()))
end

local function only(fields, field, known, at)
  local names = selection.names(fields[field] and { fields[field] }, known, types.inside(at, field))
  return #names == 1 and names[1]
    or types.fail(types.inside(at, field), "is missing, and the results have %d to choose from", #names)
end

-- The share of the replicates at or below a value, as a percentage.
local function percentile(simulated, year, observed)
  local above = 0
  for index, outcome in ipairs(simulated.outcomes) do
    local row = quantity.row(outcome, simulated.key, year)
    above = above + simulated.weights[index] * columns.new(#row):set(row):above(observed):moments()
  end
  return 100 * math.max(0, 1 - above)
end

-- A year that the model took as known, or that not every trial simulated, says nothing.
local function add_rows(rows, given, simulated, interval)
  local summary = tables.filter(simulated:summary(interval), function(row)
    return row[2]
      and row[3] < row[4]
      and #tables.filter(simulated.outcomes, function(outcome)
          return quantity.row(outcome, simulated.key, row[1]):undefined() > 0
        end)
        == 0
  end)
  local unchecked, earlier = tables.merge(given.past), {}
  for _, row in ipairs(summary) do
    local year, median, lower, upper = table.unpack(row)
    local observed = given.past[year]
    if observed then
      local found =
        { survey = given.name, year = year, observed = observed, median = median, lower = lower, upper = upper }
      found.percentile, found.outside = percentile(simulated, year, observed), observed < lower or observed > upper
      rows[#rows + 1], unchecked[year] = found, nil
    end
  end
  for year, value in pairs(unchecked) do
    if summary[1] and year < summary[1][1] then
      earlier[year], unchecked[year] = value, nil
    end
  end
  if next(unchecked) then
    context.warn(
      "the survey '%s' was not simulated in %s, so those values were not checked",
      given.name,
      ranges.describe(tables.keys(unchecked))
    )
  end
  return { name = given.name, simulated = summary, earlier = earlier }
end

---@param fields table
---@param at shoal.At
---@return shoal.SurveyCheck
function survey_check.new(fields, at)
  local shown = selection.new({ results = fields.results }, at)
  local check = { interval = fields.interval, note = shown.run.settings.note, rows = {} }
  check.trial, check.procedure =
    only(fields, "trial", shown.trials, at), only(fields, "procedure", shown.procedures, at)
  local surveys = tables.map(fields.surveys, function(given, index)
    local case, survey_at = shown.case(check.trial, check.procedure), types.inside(at, "surveys", index)
    return add_rows(
      check.rows,
      given,
      series.new({ of = "survey:" .. given.name }, case, shown.run.settings, survey_at),
      fields.interval
    )
  end)
  if not check.rows[1] then
    types.fail(types.inside(at, "surveys"), "have no value in a year that was simulated, so there is nothing to check")
  end
  check.flagged = tables.find(tables.pluck(check.rows, "outside"), true) ~= nil
  return values.new(kind, check, { surveys = surveys })
end

return survey_check
