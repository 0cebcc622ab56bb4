-- What SAM's model.cfg says about the data: the ages of mean F, and what each index without ages measures.
local context = require "shoal.internal.base.context"
local text = require "shoal.internal.data.read.text"

local settings = {}

-- The whole numbers under a key such as $fbarRange, or nil without the key.
local function integers_under(content, key)
  local block = content:gsub("#[^\n]*", ""):match("%$" .. key .. "%f[%W]([^$]*)")
  local found = block and {}
  for word in (block or ""):gmatch('[^%s,;"]+') do
    table.insert(found, math.tointeger(tonumber(word)) or false)
  end
  return found
end

local function mean_f_ages(path, content)
  local range = integers_under(content, "fbarRange")
  if range and #range == 2 and range[1] and range[2] and range[1] >= 0 and range[1] <= range[2] then
    return range
  end
  context.warn("%s has no $fbarRange with a first and a last age. Set `mean_f_ages`", path)
end

---@param path? string
---@param options table
---@return { mean_f_range?: integer[], treatments?: (integer|false)[] }
function settings.read(path, options)
  local content = path and text.read(path, options.encoding)
  return not content and {}
    or {
      mean_f_range = not options.mean_f_ages and mean_f_ages(path, content) or nil,
      treatments = integers_under(content, "keyBiomassTreat"),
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
