-- What an evaluation produced, as the plain data behind a results value.
local statistics = require "shoal.internal.evaluation.statistics"
local tables = require "shoal.internal.base.tables"

local run = {}

---@class shoal.Group a trial, or a pooled set of trials
---@field name string
---@field plausibility? string
---@field parts table<string, shoal.Part[]> by procedure

---@class shoal.Case one procedure in one group
---@field trial string
---@field plausibility? string
---@field procedure string
---@field parts shoal.Part[]
---@field rows table[] one for each statistic, as in statistics.csv

---@class shoal.Run
---@field settings table
---@field statistics shoal.Statistic[]
---@field procedures string[]
---@field groups shoal.Group[]
---@field description? table
---@field cases shoal.Case[] by group, then procedure

---Computes every statistic.
---@param input table the fields of a shoal.Run, less `cases`
---@return shoal.Run
function run.new(input)
  local cases = {}
  for _, group in ipairs(input.groups) do
    for _, procedure in ipairs(input.procedures) do
      local parts = group.parts[procedure]
      local rows = tables.map(input.statistics, function(statistic)
        local names = { trial = group.name, procedure = procedure, statistic = statistic.name }
        return tables.merge(names, statistics.compute(statistic, parts, input.settings))
      end)
      table.insert(
        cases,
        { trial = group.name, plausibility = group.plausibility, procedure = procedure, parts = parts, rows = rows }
      )
    end
  end
  return tables.merge(input, { cases = cases })
end

---Each simulation once, though a trial may be in several groups.
---@param cases shoal.Case[]
---@return shoal.Outcome[]
function run.outcomes(cases)
  local seen, outcomes = {}, {}
  for _, case in ipairs(cases) do
    for _, part in ipairs(case.parts) do
      if not seen[part.outcome] then
        seen[part.outcome] = true
        table.insert(outcomes, part.outcome)
      end
    end
  end
  return outcomes
end

---Copies of all rows, in the order of statistics.csv.
---@param cases shoal.Case[]
---@return table[]
function run.rows(cases)
  local rows = {}
  for _, case in ipairs(cases) do
    for _, row in ipairs(case.rows) do
      table.insert(rows, tables.merge(row))
    end
  end
  return rows
end

return run
