-- The performance table as text cells, for the formats that are not the terminal's.
local display = require "shoal.internal.output.results.display"
local tables = require "shoal.internal.base.tables"

---@class shoal.Grid
---@field keys string[] the headings of the columns that name the rows
---@field columns { name: string, detail?: string }[]
---@field rows { names: string[], starts_trial: boolean, cells: { estimate: string, interval?: string, failed: boolean }[] }[]
---@field legend string

---@param run shoal.Run
---@return shoal.Grid
return function(run)
  local keys, names = display.name_columns(run.cases)
  local grid = { keys = keys, columns = {} }
  grid.rows = tables.map(names, function(row)
    return { names = row, starts_trial = row[1] ~= "", cells = {} }
  end)
  for position, statistic in ipairs(run.statistics) do
    local estimates = tables.pluck(tables.pluck(run.cases, "rows"), position)
    local format = display.number_format(statistic, estimates, 3)
    local detail = display.heading(statistic, estimates[1]):match("\n(.*)")
    grid.columns[position] = { name = statistic.name, detail = detail and detail:gsub("\n", ", ") }
    for index, row in ipairs(estimates) do
      local interval = row.lower and ("(%s; %s)"):format(format(row.lower), format(row.upper))
      grid.rows[index].cells[position] =
        { estimate = format(row.estimate), interval = interval, failed = row.met == false }
    end
  end
  grid.legend = display.legend(run, run.cases, { statistics = tables.pluck(run.statistics, "name") })
  return grid
end
