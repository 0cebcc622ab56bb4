-- Heavy tails give the likelihood a minimum for each choice of outliers, so the start decides the fit.
local context = require "shoal.internal.base.context"
local errors = require "shoal.internal.base.errors"

local heavy_tails = {}

-- Those of SAM's defpar.
local sam_starts = {
  atanh_fishing_correlation = 0.5,
  log_correlation_distance = 0.05,
  log_f = 0,
  log_fishing_sd = -0.7,
  log_numbers = 0,
  log_process_sd = -0.35,
  log_q = -5,
  log_sigma = -0.35,
}

---@param layout shoal.StateSpaceLayout
---@return boolean
function heavy_tails.are_in(layout)
  local share = (layout.settings.fishing.heavy_tails or 0) + (layout.settings.process_heavy_tails or 0)
  for _, fleet in ipairs(layout.fleets) do
    share = share + fleet.heavy_tails
  end
  return share > 0
end

---Starts where SAM does, which is the likeliest way to the minimum that SAM finds.
---@param parameters table as shoal.fit takes them
function heavy_tails.start_as_sam(parameters)
  for name, parameter in pairs(parameters) do
    if type(parameter.start) == "table" then
      for key, own in pairs(parameter.start) do
        parameter.start[key] = sam_starts[name] or own
      end
    else
      parameter.start = sam_starts[name] or parameter.start
    end
  end
end

function heavy_tails.warn()
  local text = "%swith heavy tails the likelihood may have several minima. To look for a lower one, set starts = 10"
  context.warn(text, errors.prefix(errors.place()))
end

return heavy_tails
