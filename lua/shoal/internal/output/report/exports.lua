-- The performance table for a paper.
local grid_of = require "shoal.internal.output.report.grid"
local markup = require "shoal.internal.output.markup"
local tables = require "shoal.internal.base.tables"

local exports = {}

local function cells_of(grid, escape, failed)
  local header = tables.join(
    grid.keys,
    tables.map(grid.columns, function(column)
      return escape(column.name .. (column.detail and " (" .. column.detail .. ")" or ""))
    end)
  )
  return header,
    tables.map(grid.rows, function(row)
      return tables.join(
        tables.map(row.names, function(name)
          return escape(name)
        end),
        tables.map(row.cells, function(cell)
          return (cell.failed and failed:format(cell.estimate) or cell.estimate)
            .. (cell.interval and " " .. cell.interval or "")
        end)
      )
    end)
end

local function footnote(run, grid)
  return grid.legend .. (run.settings.note and " Note: " .. run.settings.note or "")
end

---@param run shoal.Run
---@return string
function exports.markdown(run)
  local grid = grid_of(run)
  local header, rows = cells_of(grid, markup.markdown, "**%s**\\*")
  local lines = tables.map(tables.join({ header }, rows), function(row)
    return "| " .. table.concat(row, " | ") .. " |"
  end)
  table.insert(lines, 2, "|" .. ("---|"):rep(#grid.keys) .. ("--:|"):rep(#grid.columns))
  return table.concat(lines, "\n") .. "\n\n" .. markup.markdown(footnote(run, grid)) .. "\n"
end

---@param run shoal.Run
---@return string
function exports.latex(run)
  local grid = grid_of(run)
  local header, rows = cells_of(grid, markup.latex, "\\textbf{%s}*")
  local lines = {
    "% UTF-8; needs \\usepackage[T1]{fontenc}",
    ("\\begin{tabular}{%s}"):format(("l"):rep(#grid.keys) .. ("r"):rep(#grid.columns)),
    "\\hline",
  }
  for index, row in ipairs(tables.join({ header }, rows)) do
    table.insert(lines, table.concat(row, " & ") .. (index == 1 and " \\\\\n\\hline" or " \\\\"))
  end
  return table.concat(lines, "\n") .. "\n\\hline\n\\end{tabular}\n\n" .. markup.latex(footnote(run, grid)) .. "\n"
end

return exports
