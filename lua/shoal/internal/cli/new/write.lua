-- Adds files to a folder: all or none, and never in place of one that is there.
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"
local single_file = require "shoal.internal.runtime.single_file"

-- The folders that writing these files will make, each before those inside it.
local function missing_folders(folder, contents)
  local missing, seen = {}, {}
  for name in pairs(contents) do
    local path = folder .. "/" .. name
    if files.kind(path) then
      errors.raise("%s already exists, so nothing was written. Choose another folder", path)
    end
    for stop in path:gmatch("[^/]()/") do
      local parent = path:sub(1, stop - 1)
      missing[#missing + 1] = not seen[parent] and not files.kind(parent) and parent or nil
      seen[parent] = true
    end
  end
  return missing
end

local function write_all(folder, contents, written)
  for name, text in pairs(contents) do
    local path = folder .. "/" .. name
    single_file.make_folders(path:match("^(.*)/"))
    if files.kind(path) then -- a folder such as missing/.. names a place that could not be seen before
      errors.raise("%s already exists", path)
    end
    single_file.write(path, text)
    table.insert(written, path)
  end
end

---@param folder string
---@param contents table<string, string> by relative name
return function(folder, contents)
  local made, written = missing_folders(folder, contents), {}
  local _ <close> = files.hold_signals()
  local done, reason = pcall(write_all, folder, contents, written)
  if not done then
    for _, path in ipairs(written) do
      os.remove(path)
    end
    for index = #made, 1, -1 do
      files.remove_folder(made[index])
    end
    errors.raise("%s. Nothing was written", reason)
  end
end
