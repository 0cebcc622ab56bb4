-- Warns when the replicates do not cover an ensemble's members or a reference set's futures.
local context = require "shoal.internal.base.context"

local coverage = {}

local many_trials, few_replicates = 10, 10

-- The most that an uneven turn may move the members' weights, as half the sum of the changes.
local negligible_weight = 0.02

local function check_ensemble(frame, replicates)
  local count = #frame.members
  local extra = replicates % count
  if replicates < count then
    local message = "trial '%s' has %d members, but %d replicate(s) reach only the first %d. Use %d replicates"
    context.warn(message, frame.name, count, replicates, replicates, count)
  elseif extra * (count - extra) / (count * replicates) > negligible_weight then
    local message = "trial '%s' has %d members and %d replicates, so the first %d count %d times and the rest %d. "
      .. "Use a multiple of %d"
    context.warn(message, frame.name, count, replicates, extra, replicates // count + 1, replicates // count, count)
  end
end

---@param design shoal.Design
function coverage.warn(design)
  local replicates = design.settings.replicates
  for _, frame in ipairs(design.frames) do
    if frame.members then
      check_ensemble(frame, replicates)
    end
  end
  for _, group in ipairs(design.groups) do
    if #group.frames >= many_trials and replicates < few_replicates then
      local message = "the %d trials of the reference set '%s' all share the same %d future(s), so its intervals and "
        .. "risks leave out most chance. Use more replicates, or shoal.model.ensemble, where each member has its own"
      context.warn(message, #group.frames, group.name, replicates)
    end
  end
end

return coverage
