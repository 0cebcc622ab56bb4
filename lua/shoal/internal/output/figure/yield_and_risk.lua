-- Long-run yield, spawning biomass and risk against the target F.
local labels = require "shoal.internal.evaluation.labels"
local panels = require "shoal.internal.output.chart.panel"
local svg = require "shoal.internal.output.chart.svg"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local yield_and_risk = {}

---How the points were found, in words.
---@param found table the fields of stochastic points
---@return string
function yield_and_risk.method(found)
  local text = "Model '%s': medians over the last %d of %d years in %d replicates (seed %d). "
    .. "Risk is the share of those years with the spawning biomass below Blim, %.7g."
  return text:format(found.name, found.pooled_years, found.years, found.replicates, found.seed, found.blim)
    .. (found.btrigger and (" Btrigger is %.7g."):format(found.btrigger) or "")
end

local function against_f(rows, first, second)
  return tables.map(rows, function(row)
    return { row.mean_f, row[first], row[second] }
  end)
end

local constant, reduced = svg.style(1), svg.style(2)
local marked = {
  { "Fmsy", { colour = "#000" } },
  { "Fp05", { colour = "#000", shape = 2, hollow = true } },
  { "Flim", { colour = "#000", shape = 3 } },
}

local function panel_of(found, title, key, y)
  local panel = panels.new(title, { label = "Target mean F (per year)", zero = true }, { label = y, zero = true })
  if key ~= "risk" then
    panel:band(against_f(found.curve, key .. "_lower", key .. "_upper"), constant)
  end
  panel:line(against_f(found.curve, key), constant)
  if found.curve_btrigger then
    panel:line(against_f(found.curve_btrigger, key), reduced)
  end
  for _, mark in ipairs(marked) do
    panel:points(against_f({ found[mark[1]] }, key), mark[2])
  end
  return panel
end

---@type shoal.Drawing
function yield_and_risk.draw(fields)
  local found = values.fields(fields.points)
  local yield = panel_of(found, "Yield", "yield", ("Landings (%s)"):format(found.units.biomass))
  local spawners = panel_of(found, "Spawning biomass", "spawning_biomass", labels.axis("spawning_biomass", found.units))
  local risk = panel_of(found, "Risk", "risk", "Share of years below Blim")
  for _, limit in ipairs { "Fmsy_lower", "Fmsy_upper" } do
    if found[limit] then
      yield:guide { x = found[limit].mean_f }
    end
  end
  spawners:guide { y = found.blim }
  risk:guide { y = 0.05 }
  local legend = { { label = "constant F: median and 90% interval", line = constant, band = constant } }
  legend[2] = found.btrigger and { label = "F reduced below Btrigger", line = reduced }
  for _, mark in ipairs(marked) do
    local point = found[mark[1]]
    legend[#legend + 1] = point and { label = ("%s %.3f"):format(mark[1], point.mean_f), marker = mark[2] }
  end
  return {
    title = "Yield and risk against F",
    caption = yield_and_risk.method(found) .. " The dashed grey lines are the range of Fmsy, Blim and a risk of 5%.",
    note = found.note,
    panels = { yield, spawners, risk },
    legend = legend,
  }
end

return yield_and_risk
