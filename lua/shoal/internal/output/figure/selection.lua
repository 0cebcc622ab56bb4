-- The part of a run that a figure shows.
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local selection = {}

local most_named = 6

---@type shoal.Field[]
selection.fields = {
  { "results", types.value("set of results"), required = true, meaning = "From shoal.evaluate." },
  { "trials", types.list(types.name), meaning = "The trials to show. By default, all." },
  { "procedures", types.list(types.name), meaning = "The procedures to show. By default, all." },
}

---Stops unless every name is known.
---@param wanted string[]?
---@param known string[]
---@param at shoal.At
---@return string[]
function selection.names(wanted, known, at)
  for _, name in ipairs(wanted or {}) do
    if not tables.find(known, name) then
      types.fail(at, "cannot be %s", errors.unknown(name, known))
    end
  end
  return wanted or known
end

---@class shoal.Selection
---@field run shoal.Run
---@field trials string[]
---@field procedures string[]
---@field case fun(trial: string, procedure: string): shoal.Case
---@field omit fun(reason: string, trial: string, procedure: string) notes that a case is not drawn in full
---@field omissions fun(): string those notes, as sentences for the caption

---@param fields table
---@param at shoal.At
---@return shoal.Selection
function selection.new(fields, at)
  local run = values.private(fields.results).run
  local all_trials = tables.pluck(run.groups, "name")
  local omitted = {} -- sets of cases, by reason
  return {
    run = run,
    omit = function(reason, trial, procedure)
      omitted[reason] = omitted[reason] or {}
      omitted[reason][procedure .. " in " .. trial] = true
    end,
    omissions = function()
      return table.concat(tables.map(tables.keys(omitted), function(reason)
        local cases = tables.keys(omitted[reason])
        local more = #cases > most_named and ("; and %d more"):format(#cases - most_named) or ""
        return (" %s: %s%s."):format(reason, table.concat(cases, "; ", 1, math.min(#cases, most_named)), more)
      end))
    end,
    trials = selection.names(fields.trials, all_trials, types.inside(at, "trials")),
    procedures = selection.names(fields.procedures, run.procedures, types.inside(at, "procedures")),
    case = function(trial, procedure)
      return run.cases[(tables.find(all_trials, trial) - 1) * #run.procedures + tables.find(run.procedures, procedure)]
    end,
  }
end

return selection
