-- A sheet as time series, in any layout.
local cells = require "shoal.internal.data.read.cells"
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local tables = require "shoal.internal.base.tables"

local function has_repeats(sheet, column)
  return #tables.keys(tables.set(tables.pluck(sheet.rows, column))) < #sheet.rows
end

-- Unless the options say so, a table is long when its years repeat and it has just one column of text.
local function name_column(sheet, year_column)
  if sheet.options.name then
    return sheet:column(sheet.options.name)
  end
  local texts = tables.filter(sheet:columns_except(year_column), function(column)
    return sheet:is_text(column)
  end)
  local is_long = sheet.options.value or (#sheet.columns == 3 and has_repeats(sheet, year_column))
  if is_long and #texts == 1 and not sheet.options.columns then
    return texts[1]
  elseif sheet.options.value then
    errors.raise("%s: `value` is for a long table, so set `name` too. For a wide table, set `columns`", sheet.path)
  end
end

local function number_columns(sheet, year_column)
  if sheet.options.columns then
    return tables.map(sheet.options.columns, function(heading)
      return sheet:column(heading)
    end)
  end
  return tables.filter(sheet:columns_except(year_column), function(column)
    if sheet:is_text(column) then
      local row = sheet:find(column)
      local warning = '%s: "%s" is not a number, nor is any cell below, so the column was left out. Set `columns`'
      context.warn(warning, sheet:place(row, column), row[column])
      return false
    end
    return true
  end)
end

---@param sheet shoal.Sheet
---@return table<string, table<integer, number>>
return function(sheet)
  local axes, first = cells.axes, sheet.columns[1]
  if cells.years_run_across(sheet) then
    return (cells.wide(sheet, first, axes.name, sheet:columns_except(first), axes.year))
  end
  local year = cells.year_column(sheet)
  local name = name_column(sheet, year)
  if name then
    local columns = { year = year, key = name, value = cells.value_column(sheet, year, name) }
    return cells.transposed(cells.long(sheet, columns, axes.name))
  end
  return cells.transposed(cells.wide(sheet, year, axes.year, number_columns(sheet, year), axes.name))
end
