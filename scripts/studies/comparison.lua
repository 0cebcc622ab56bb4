-- How far a study's rows are from a paper's, on every published column. Beside each error is that of a guess that needs
-- no model: the paper's own base row, taken for every row. A study has earned something only where it does better.
local shoal = require "shoal"

local comparison = {}

local function key_of(trial, procedure, statistic)
  return table.concat({ trial, procedure, statistic }, ", ")
end

local function read(source)
  return type(source) == "string" and shoal.read.table(source, { text = { "trial", "procedure", "statistic" } })
    or source
end

-- A function that finds one number of a row, and stops if it is missing.
local function finder(rows, column, whose)
  local found = {}
  for _, row in ipairs(rows) do
    found[key_of(row.trial, row.procedure, row.statistic)] = rawget(row, column)
  end
  return function(...)
    local value = found[key_of(...)]
    return value == value and value or error(("%s has no %s for %s"):format(whose, column, key_of(...)), 0)
  end
end

local averages = {}

function averages.median(errors)
  table.sort(errors)
  return (errors[(#errors + 1) // 2] + errors[#errors // 2 + 1]) / 2
end

function averages.root_mean_square(errors)
  local sum = 0
  for _, size in ipairs(errors) do
    sum = sum + size * size
  end
  return math.sqrt(sum / #errors)
end

-- The published rows that are kept and have a number, as one list for each statistic, in the paper's order.
local function by_statistic(published, column, keep)
  local groups, named = {}, {}
  for _, row in ipairs(published) do
    if rawget(row, column) and (not keep or keep(row)) then
      if not named[row.statistic] then
        named[row.statistic] = {}
        table.insert(groups, named[row.statistic])
      end
      table.insert(named[row.statistic], row)
    end
  end
  return groups
end

local function size_of_error(ours, paper, absolute)
  return ours == paper and 0 or math.abs(absolute and ours - paper or ours / paper - 1)
end

-- Returns one entry for each published statistic: its `statistic`, count of `rows`, whether it is `absolute`, the first
-- run's `error`, the `lowest` and `highest` error of all runs, the `base` row's error, and how many runs are `better`.
--   published  The paper's rows: a CSV file like statistics.csv, or a list
--   runs       One for each stand-in seed, the shipped one first: each results:rows(), or the path of a statistics.csv
--   base       The `trial` and `procedure` of the paper's base row
--   keep       Optional: a function of a published row that says whether to compare it. A run must have every kept row
--   absolute   Optional: the statistics whose errors are differences, not proportions, such as those with zeros
--   column     Optional: "estimate" (the default), "lower" or "upper"
--   average    Optional: "median" (the default) or "root_mean_square", of the rows' errors
function comparison.errors(settings)
  local published, column = read(settings.published), settings.column or "estimate"
  local average = assert(averages[settings.average or "median"], 'average must be "median" or "root_mean_square"')
  local in_paper, runs, absolute, entries = finder(published, column, "the paper"), {}, {}, {}
  for position, run in ipairs(settings.runs) do
    runs[position] = finder(read(run), column, "run " .. position)
  end
  for _, name in ipairs(settings.absolute or {}) do
    absolute[name] = true
  end
  for position, rows in ipairs(by_statistic(published, column, settings.keep)) do
    local name = rows[1].statistic
    local function error_of(guess)
      local errors = {}
      for index, row in ipairs(rows) do
        errors[index] = size_of_error(guess(row.trial, row.procedure, name), row[column], absolute[name])
      end
      return average(errors)
    end
    local entry = { statistic = name, rows = #rows, absolute = absolute[name] or false, better = 0, runs = #runs }
    entry.base = error_of(function()
      return in_paper(settings.base.trial, settings.base.procedure, name)
    end)
    for _, run in ipairs(runs) do
      local size = error_of(run)
      entry.error, entry.better = entry.error or size, entry.better + (size < entry.base and 1 or 0)
      entry.lowest, entry.highest = math.min(entry.lowest or size, size), math.max(entry.highest or size, size)
    end
    entries[position] = entry
  end
  return entries
end

-- Prints the entries of comparison.errors as a Markdown table. The columns about seeds need more than one run.
function comparison.print(entries)
  local several = entries[1].runs > 1
  local function line(statistic, rows, ours, base, range, better)
    local seeds = several and (" %-15s | %-18s |"):format(range, better) or ""
    print(("| %-26s | %4s | %7s | %16s |%s"):format(statistic, rows, ours, base, seeds))
  end
  line("Statistic", "Rows", "Shoal", "Paper's base row", "Range of seeds", "Seeds that beat it")
  line(("-"):rep(26), "---:", "------:", ("-"):rep(15) .. ":", ("-"):rep(15), ("-"):rep(18))
  for _, entry in ipairs(entries) do
    local function show(size)
      return entry.absolute and ("%.3f"):format(size) or ("%.1f%%"):format(100 * size)
    end
    local range = show(entry.lowest):gsub("%%", "") .. "-" .. show(entry.highest)
    line(entry.statistic, entry.rows, show(entry.error), show(entry.base), range, entry.better .. " of " .. entry.runs)
  end
end

return comparison
