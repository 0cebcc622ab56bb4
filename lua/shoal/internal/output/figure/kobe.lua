-- The Kobe plot.
local figure = require "shoal.internal.output.figure"
local labels = require "shoal.internal.evaluation.labels"
local panels = require "shoal.internal.output.chart.panel"
local selection = require "shoal.internal.output.figure.selection"
local series = require "shoal.internal.output.figure.series"
local svg = require "shoal.internal.output.chart.svg"
local tables = require "shoal.internal.base.tables"

local quadrants = {
  { right = true, up = false, colour = "#009E73" },
  { right = false, up = false, colour = "#F0E442" },
  { right = true, up = true, colour = "#E69F00" },
  { right = false, up = true, colour = "#B2182B" },
}

---@type shoal.Drawing
return function(fields, at)
  local shown, x, y =
    selection.new(fields, at), { zero = true, lowest = 0, highest = 1.5 }, { zero = true, lowest = 0, highest = 1.5 }
  local settings = shown.run.settings
  local drawn = tables.map(shown.trials, function(trial)
    local panel = panels.new(trial, x, y)
    for _, quadrant in ipairs(quadrants) do
      panel:quadrant(tables.merge(quadrant, { x = 1, y = 1 }), { colour = quadrant.colour, opacity = 0.13 })
    end
    panel:guide { x = 1 }
    panel:guide { y = 1 }
    for position, procedure in ipairs(shown.procedures) do
      local case = shown.case(trial, procedure)
      local of = fields.of or case.parts[1].outcome.series.spawning_biomass and "spawning_biomass" or "biomass"
      local stock = series.new({ of = of, ages = fields.ages, relative_to = "msy" }, case, settings, at, shown.omit)
      local fishing = series
        .new({ of = "fishing_mortality", relative_to = "msy" }, case, settings, at, shown.omit)
        :summary(settings.interval)
      local path = tables.map(stock:summary(settings.interval), function(row, index)
        return { row[2], fishing[index][2] }
      end)
      panel:line(path, tables.merge(svg.style(position), { width = 1.3 }))
      panel:points({ path[#path] }, svg.style(position))
      x.label, y.label =
        labels.axis(stock.key, settings.units, "msy"), labels.axis("fishing_mortality", settings.units, "msy")
    end
    return panel
  end)
  local caption = (
    "Yearly medians; the symbol marks %d. Left of 1 the stock is below "
    .. "its MSY level, and above 1 fishing exceeds Fmsy."
  ):format(settings.last_year)
  return {
    title = "Kobe plot",
    caption = caption .. shown.omissions(),
    note = settings.note,
    panels = drawn,
    legend = figure.legend(shown.procedures, "line", "marker"),
  }
end
