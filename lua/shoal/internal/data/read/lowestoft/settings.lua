-- What SAM's model.cfg says about the data: the ages of mean F, and what each index without ages measures.
local context = require "shoal.internal.base.context"
local sam = require "shoal.internal.data.read.sam"

local settings = {}

-- A fault elsewhere in the file matters only to an assessment that is given it.
local function option(configuration, name)
  local succeeded, found = pcall(configuration.get, configuration, name)
  return succeeded and found or nil
end

local function mean_f_ages(configuration)
  local range = option(configuration, "fbarRange")
  if range and #range == 2 and range[1] <= range[2] then
    return range
  end
  context.warn("%s has no $fbarRange with a first and a last age. Set `mean_f_ages`", configuration.path)
end

---@param path? string
---@param options table
---@return { mean_f_range?: integer[], treatments?: (integer|false)[] }
function settings.read(path, options)
  if not path then
    return {}
  end
  local succeeded, configuration = pcall(sam.open, path, options.encoding)
  if not succeeded then
    context.warn("%s. The file was passed over", (configuration:gsub("^.-:%d+: ", "")))
    return {}
  end
  return {
    mean_f_range = not options.mean_f_ages and mean_f_ages(configuration) or nil,
    treatments = option(configuration, "keyBiomassTreat"),
  }
end

local spawning, total = 0, 5 -- SAM's codes for an index of biomass

---Marks the indices of spawning biomass: by SAM's code, which follows those of the catch fleets, or else by name.
---@param path string of the tuning file
---@param surveys table[] all of the file's
---@param treatments? (integer|false)[]
function settings.mark_spawning_indices(path, surveys, treatments)
  for position, survey in ipairs(surveys) do
    local code = treatments and #treatments > #surveys and treatments[#treatments - #surveys + position]
    if survey.index and code == spawning then
      survey.of = "spawning_biomass"
    elseif survey.index and code and code > 0 and code ~= total then
      context.warn("%s: '%s' has keyBiomassTreat %d, but was taken for an index of biomass", path, survey.name, code)
    elseif survey.index and code ~= total and survey.name:lower():find("%f[%a]ssb%f[%A]") then
      survey.of = "spawning_biomass"
      context.warn("%s: by its name, '%s' was taken for an index of spawning biomass", path, survey.name)
    end
  end
end

return settings
