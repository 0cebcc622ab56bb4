-- Keeps apart the random streams of one trial. A stream follows its name, and scripts choose parts of names.
local tables = require "shoal.internal.base.tables"

local streams = {}

-- The loop draws from a stream through the table that names it as `process`.
local function find_drawers(node, found)
  if type(node.process) == "string" then
    local is_used = node.sd ~= 0 and (not node.operation or node.operation == "noise" or node.choices)
    found[#found + 1] = is_used and node or nil
  elseif type(node[1]) ~= "number" then
    for _, child in next, node do
      if type(child) == "table" then
        find_drawers(child, found)
      end
    end
  end
  return found
end

---Renames a stream that has the name of another owner's, and gives each callback `taken`: for each name that Shoal
---itself draws from in this trial, the highest index that it uses.
---@param trial table as the engine reads it
---@return table trial
function streams.separate(trial)
  local taken, owners = { rule = math.huge, limits = math.huge }, {}
  local function claim(owner, node, field)
    while (owners[node[field]] or owner) ~= owner do
      node[field] = node[field] .. "'"
    end
    owners[node[field]], taken[node[field]] = owner, node.operation == "noise" and math.huge or 0
  end
  local function claim_all(owner)
    for _, node in ipairs(find_drawers(owner, {})) do
      claim(node.is_shared and trial or owner, node, "process")
    end
  end

  claim_all(trial.model) -- one owner, since weights that are resampled together share a stream
  claim_all(trial.catch_changes)
  claim_all(trial.reporting_changes)
  claim_all(trial.sample_changes)
  for _, survey in ipairs(trial.surveys) do
    claim_all(survey.changes)
    if survey.observer == "" and math.max(table.unpack(tables.pluck(survey.regimes, "sigma"))) > 0 then
      claim_all(survey.error)
    end
    if #survey.regimes > 1 then
      claim(survey, survey, "regime_process")
    end
  end
  for _, callback in pairs(trial.callbacks) do
    callback.taken = taken
  end
  return trial
end

return streams
