-- Each procedure's statistics less those of a chosen one, as rows and as text.
local display = require "shoal.internal.output.results.display"
local errors = require "shoal.internal.base.errors"
local paired = require "shoal.internal.evaluation.statistics.paired"
local tables = require "shoal.internal.base.tables"
local text_table = require "shoal.internal.base.text_table"
local types = require "shoal.internal.base.types"

local differences = {}

---@type shoal.Field[]
differences.row_fields = {
  { "trial", types.name, meaning = "The trial's name." },
  { "procedure", types.name, meaning = "The procedure's name." },
  { "from", types.name, meaning = "The procedure that it is compared with." },
  { "statistic", types.name, meaning = "The statistic's name." },
  { "difference", types.number(), meaning = "The procedure's estimate less the other's." },
  { "se", types.number(), meaning = "The difference's Monte Carlo error, from paired replicates." },
  { "share_higher", types.number(), meaning = "The share of replicates in which the procedure's value is higher." },
  { "share_lower", types.number(), meaning = "The share in which it is lower. The rest are ties." },
}

local function baseline_of(run, trial, from)
  return tables.filter(run.cases, function(case)
    return case.trial == trial and case.procedure == from
  end)[1] or errors.raise("these results have no procedure %s", errors.unknown(from, run.procedures))
end

---@param run shoal.Run
---@param cases shoal.Case[] those to compare
---@param from string
---@param names? string[] the statistics; by default all
---@return table[]
function differences.rows(run, cases, from, names)
  local rows, baseline, samples = {}, {}, nil
  for _, case in ipairs(cases) do
    if baseline.trial ~= case.trial then
      baseline, samples = baseline_of(run, case.trial, from), {}
    end
    for _, name in ipairs(case ~= baseline and (names or tables.pluck(run.statistics, "name")) or {}) do
      local statistic, position = tables.named(run.statistics, name)
      local row = { trial = case.trial, procedure = case.procedure, from = from, statistic = name }
      row.difference = case.rows[position].estimate - baseline.rows[position].estimate
      if row.difference == row.difference then
        samples[name] = samples[name] or paired.sample(statistic, baseline.parts, run.settings)
        row = tables.merge(row, paired.compare(paired.sample(statistic, case.parts, run.settings), samples[name]))
      end
      table.insert(rows, row)
    end
  end
  if #tables.filter(cases, function(case)
    return case.procedure ~= from
  end) == 0 then
    errors.raise("differences from '%s' need another procedure to compare with it", from)
  end
  return rows
end

local function percent(share)
  return share and ("%.1f%%"):format(100 * share) or ""
end

local legend = "Each estimate less that of '%s'. se is the Monte Carlo error of the difference: one within 2 se of zero "
  .. "may be chance. Higher and lower are shares of the replicates."

---@param run shoal.Run
---@param cases shoal.Case[]
---@param options { differences_from: string, statistics: string[], digits: integer, width: integer }
---@return string
function differences.text(run, cases, options)
  local lines, last = {}, {}
  for _, row in ipairs(differences.rows(run, cases, options.differences_from, options.statistics)) do
    local same_trial = row.trial == last.trial
    table.insert(lines, {
      same_trial and "" or row.trial,
      same_trial and row.procedure == last.procedure and "" or row.procedure,
      row.statistic,
      (row.difference > 0 and "+" or "")
        .. text_table.number_format({ row.difference }, options.digits)(row.difference),
      row.se and text_table.number_format({ row.se }, row.se == 0 and 1 or 2)(row.se) or "",
      percent(row.share_higher),
      percent(row.share_lower),
    })
    last = row
  end
  local columns = { "trial", "procedure", "statistic" }
  for _, heading in ipairs { "difference", "se", "higher", "lower" } do
    table.insert(columns, { heading = heading, align = "right" })
  end
  local body = text_table.render { columns = columns, rows = lines, keys = 3, width = options.width }
    .. "\n"
    .. text_table.wrap(legend:format(options.differences_from), options.width)
    .. "\n"
  return display.text(run, cases, { statistics = {}, width = options.width }, body)
end

return differences
