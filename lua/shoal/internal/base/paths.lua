-- Paths relative to each other.
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"

local paths = {}

-- The names from the root down, with links followed as far as the path exists.
local function names_of(path)
  local real = files.real_path(path)
  if not real then
    local parent, name = path:gsub("/+$", ""):match("^(.-)([^/]*)$")
    local names = path == "." and {} or names_of(parent == "" and "." or parent)
    if name == ".." then
      table.remove(names)
    elseif name ~= "." then
      table.insert(names, name)
    end
    return names
  end
  local names = {}
  for name in real:gmatch("[^/]+") do
    table.insert(names, name)
  end
  return names
end

---The way from one folder, which need not exist yet, to another.
---@param from string
---@param to string
---@return string
function paths.relative(from, to)
  local start, goal, shared = names_of(from), names_of(to), 0
  while start[shared + 1] and start[shared + 1] == goal[shared + 1] do
    shared = shared + 1
  end
  local way = (("../"):rep(#start - shared) .. table.concat(goal, "/", shared + 1)):gsub("/$", "")
  return way == "" and "." or way
end

---A path from the folder of the calling script. An absolute path stays as it is.
---@param relative string
---@return string
function paths.beside_script(relative)
  if relative:sub(1, 1) == "/" then
    return relative
  end
  return ((errors.place().file or ""):match("^.*/") or "") .. relative
end

return paths
