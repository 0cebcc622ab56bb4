-- The value that shoal.stochastic_points returns: its table, its files and its figure.
local checking = require "shoal.internal.evaluation.checking"
local csv = require "shoal.internal.base.csv"
local describe = require "shoal.internal.evaluation.describe"
local figure = require "shoal.internal.output.figure"
local files = require "shoal.internal.output.results.files"
local find = require "shoal.internal.evaluation.stochastic_points"
local registry = require "shoal.internal.base.registry"
local save = require "shoal.internal.output.results.save"
local tables = require "shoal.internal.base.tables"
local text_table = require "shoal.internal.base.text_table"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"
local yield_and_risk = require "shoal.internal.output.figure.yield_and_risk"

local stochastic = {}

local listed = {
  { "Fmsy", "the most median yield" },
  { "Fmsy_lower", "95% of that yield, below" },
  { "Fmsy_upper", "95% of that yield, above" },
  { "Fp05", "5% risk" },
  { "Fp05_btrigger", "5% risk, with Btrigger" },
  { "Fp10", "10% risk" },
  { "Flim", "50% risk" },
}

local columns = { "mean_f", "risk" }
for _, of in ipairs { "yield", "spawning_biomass" } do
  columns = tables.join(columns, { of, of .. "_lower", of .. "_upper" })
end

stochastic.outputs = tables.join(
  tables.map(listed, function(point)
    return { point[1], types.anything, meaning = ("The row of the F with %s, or nil."):format(point[2]) }
  end),
  {
    {
      "curve",
      types.anything,
      meaning = "A row for each target: `mean_f`, `risk`, and the medians `yield` (landings) and `spawning_biomass`, "
        .. "each with its 5% and 95% points as `_lower` and `_upper`.",
    },
    { "curve_btrigger", types.anything, meaning = "The same with Btrigger, or nil." },
    { "missing", types.anything, meaning = "For each point that does not exist, why." },
  }
)

local optional = tables.join(tables.pluck(listed, 1), { "curve_btrigger", "btrigger", "note" })
local kind = values.kind("stochastic points", "shoal.internal.output.stochastic_points", optional)

local saved_width = 100 -- a file must not depend on the terminal

local function text_of(found, width)
  local yield = text_table.number_format(tables.pluck(found.curve, "yield"), 4)
  local spawners = text_table.number_format(tables.pluck(found.curve, "spawning_biomass"), 4)
  local rows, notes = {}, {}
  for _, point in ipairs(listed) do
    local name, row = point[1], found[point[1]]
    notes[#notes + 1] = found.missing[name] and ("There is no %s: %s.\n"):format(name, found.missing[name])
    if row then
      local f, risk = ("%.3f"):format(row.mean_f), ("%.3f"):format(row.risk)
      table.insert(rows, { name, point[2], f, yield(row.yield), spawners(row.spawning_biomass), risk })
    end
  end
  notes[#notes + 1] = found.note and "Note: " .. found.note .. "\n"
  local headings = { "Point", "F with", "mean F", "yield", "spawners", "risk" }
  return text_table.wrap(yield_and_risk.method(found), width)
    .. "\n\n"
    .. (rows[1] and text_table.render { columns = headings, rows = rows, keys = 2 } or "")
    .. table.concat(notes)
end

registry.declare { name = "stochastic_points:print", summary = "Prints the table of points.", arguments = {} }

function kind.methods.print(self)
  values.check_self(self, kind, "print")
  io.write(text_of(values.fields(self), text_table.width()))
end

local function cells(label, row)
  return tables.join(
    { label },
    tables.map(columns, function(column)
      return row[column]
    end)
  )
end

local function tables_of(found)
  local points, curve = {}, {}
  for _, point in ipairs(listed) do
    points[#points + 1] = found[point[1]] and cells(point[1], found[point[1]])
  end
  for index, rows in ipairs { found.curve, found.curve_btrigger } do
    for _, row in ipairs(rows) do
      table.insert(curve, cells(index == 1 and "constant" or "btrigger", row))
    end
  end
  return csv.encode(tables.join({ "point" }, columns), points), csv.encode(tables.join({ "rule" }, columns), curve)
end

local save_declaration = registry.declare {
  name = "stochastic_points:save",
  summary = "Writes points.txt, points.csv, yield_and_risk.csv, yield_and_risk.svg and run.json, "
    .. "where results:save would. Returns the folder.",
  fields = { { "subfolder", types.name, default = "stochastic_points", meaning = "Within that folder." } },
  returns = "string",
}

function kind.methods.save(self, input)
  values.check_self(self, kind, "save")
  local options, found = save_declaration:check(input or {}), values.fields(self)
  return save(self, options, function()
    local points, curve = tables_of(found)
    local contents = {
      ["points.txt"] = text_of(found, saved_width),
      ["points.csv"] = points,
      ["yield_and_risk.csv"] = curve,
      ["yield_and_risk.svg"] = figure.of(yield_and_risk.draw)({ points = self }, save_declaration:at()).svg,
    }
    return files.with_record(contents, values.private(self).run, options)
  end)
end

---@param fields table
---@param at shoal.At
---@return table
function stochastic.new(fields, at)
  local found, design = find(fields, at)
  if not found then
    return checking.missing_results()
  end
  local run = { settings = design.settings, description = describe(design), statistics = {}, cases = {} }
  return values.new(kind, found, { run = run })
end

return stochastic
