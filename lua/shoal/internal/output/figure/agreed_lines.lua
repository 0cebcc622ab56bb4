-- A model's agreed points as labelled lines across a panel.
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local agreed_lines = {}

local function frames_of(drawn)
  local frames = {}
  for _, series in ipairs(drawn) do
    for _, outcome in ipairs(series.outcomes) do
      frames = tables.join(frames, outcome.frame.members or { outcome.frame })
    end
  end
  return frames
end

local function names_in(frames)
  local names = {}
  for _, frame in ipairs(frames) do
    for name in pairs(values.fields(frame.model).agreed_points or {}) do
      names[name] = true
    end
  end
  return tables.keys(names)
end

-- The point on the panel's axis, or false where that is not one number.
local function level_in(frame, key, name, to)
  local level = (values.fields(frame.model).agreed_points or {})[name] and frame.reference(key, name)
  local divisor = not to and 1 or type(to) == "string" and frame.reference(key, to) or type(to) == "table" and to.value
  return level and divisor and level / divisor or false
end

---Draws each point that has one level in all the panel's trials and members. Equal ones share a line.
---@param panel shoal.Panel
---@param drawn table[] the panel's series
function agreed_lines.draw(panel, drawn)
  local first, frames, names_at = drawn[1], frames_of(drawn), {}
  for _, name in ipairs(first.fields.yearly_change and {} or names_in(frames)) do
    local levels = tables.keys(tables.set(tables.map(frames, function(frame)
      return level_in(frame, first.key, name, first.fields.relative_to) or -1
    end)))
    if levels[2] then
      for _, series in ipairs(drawn) do
        series.omit(
          name .. " is not drawn where it differs between trials or members",
          series.case.trial,
          series.case.procedure
        )
      end
    elseif levels[1] > 0 then
      names_at[levels[1]] = tables.join(names_at[levels[1]] or {}, { name })
    end
  end
  for position, level in ipairs(tables.keys(names_at)) do
    panel:labelled_guide(level, table.concat(names_at[level], " = "), position % 2 == 0)
  end
end

return agreed_lines
