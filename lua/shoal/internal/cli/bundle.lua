-- Finds the studies, recipes and manual that come with the program. scripts/build/install.cmake puts them there.
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"

local bundle = {}

-- From the program's folder: in a build folder, then once installed.
local places = { "share/shoal", "../share/shoal" }

---@param name "scripts"|"docs"
---@return string
function bundle.folder(name)
  local program, reason = files.real_path("/proc/self/exe")
  if not program then
    errors.raise("cannot find Shoal's own files, because /proc/self/exe cannot be read: %s", reason)
  end
  local home = program:match("^.*/")
  for _, place in ipairs(places) do
    local folder = files.real_path(home .. place .. "/" .. name)
    if folder then
      return folder
    end
  end
  errors.raise(
    "cannot find %s%s/%s. Install Shoal whole, and link to the program if it is wanted elsewhere",
    home,
    places[2],
    name
  )
end

return bundle
