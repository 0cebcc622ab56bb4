-- `shoal check`: runs a script with each simulation replaced by its checks and a description.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"
local plan = require "shoal.internal.evaluation.plan"
local quiet = require "shoal.internal.runtime.quiet"
local script = require "shoal.internal.runtime.script"
local tables = require "shoal.internal.base.tables"
local text_table = require "shoal.internal.base.text_table"
local values = require "shoal.internal.base.values"

local checking = {}

local descriptions = {}

local function trials_text(design)
  local rows = tables.map(design.groups, function(group)
    local frame = group.frames[1]
    if group.pooled then
      return {
        group.name,
        group.plausibility or "",
        "",
        "pools " .. table.concat(tables.pluck(group.frames, "name"), ", "),
      }
    end
    local kind = values.private(frame.model).family:match("[^.]*$"):gsub("_", "-")
    local changed = tables.keys(frame.model.changes)
    local about = ("%s, %d survey(s)"):format(kind, #frame.model.surveys)
      .. (changed[1] and "; changes " .. table.concat(changed, ", ") or "")
    return { frame.name, frame.plausibility or "", ("%d-%d"):format(frame.first_year, frame.last_year), about }
  end)
  return text_table.render { columns = { "Trial", "plausibility", "years", "model" }, rows = rows, keys = 4 }
end

local function procedures_text(design)
  local rows = tables.map(design.procedures, function(procedure)
    local parameters = tables.map(tables.keys(procedure.parameters), function(name)
      return name .. " = " .. errors.show(procedure.parameters[name])
    end)
    return {
      procedure.name,
      procedure.lag,
      table.concat(plan.indicator_names(procedure), ", "),
      table.concat(parameters, ", "),
    }
  end)
  return text_table.render { columns = { "Procedure", "lag", "indicators", "parameters" }, rows = rows, keys = 4 }
end

local function size_text(requests, settings)
  local years, bytes = 0, plan.bytes(requests, settings)
  for _, request in ipairs(requests) do
    years = years + request.frame.last_year - request.frame.first_year + 1
  end
  local size =
    "Size: %d simulation(s) of %d replicates (seed %d), or %d replicate-years. The results need about %.0f MB.\n"
  return size:format(#requests, settings.replicates, settings.seed, years * settings.replicates, math.ceil(bytes / 1e6))
end

---Checks all that a simulation would, and notes its description.
---@param title string
---@param design shoal.Design
---@param requests shoal.Request[]
function checking.describe(title, design, requests)
  plan.new(requests, design.settings)
  local statistics = "Statistics: " .. table.concat(tables.pluck(design.statistics, "name"), "; ")
  local blocks = { errors.prefix(errors.place()) .. title .. "\n", trials_text(design), procedures_text(design) }
  blocks[#blocks + 1] = design.statistics[1] and text_table.wrap(statistics, text_table.width()) .. "\n"
  blocks[#blocks + 1] = design.settings.note and "Note: " .. design.settings.note .. "\n"
  table.insert(blocks, size_text(requests, design.settings))
  table.insert(descriptions, table.concat(blocks, "\n"))
end

local stop = "the script needs simulated results"

---Stands for what a simulation would have given. Reading it ends the check.
---@return table
function checking.missing_results()
  return setmetatable({}, {
    __index = function()
      errors.raise(stop)
    end,
  })
end

---@param options shoal.Options
function checking.run(options)
  context.checks_only, context.writes_nothing = true, true
  local succeeded, message = quiet.call(script.run, options.script, options.arguments)
  io.write(table.concat(descriptions, "\n"), descriptions[1] and "\n" or "")
  if not succeeded and message:sub(-#stop) ~= stop then
    error(message, 0)
  elseif not succeeded then
    print(
      ("No mistakes up to %s which uses the results. What follows it was not checked."):format(
        message:sub(1, -#stop - 3) .. ","
      )
    )
  else
    print(descriptions[1] and "No mistakes found. Rules were not run." or "No mistakes found, and nothing to simulate.")
  end
end

return checking
