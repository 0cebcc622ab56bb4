-- Saves a result's files all or nothing. run.json lists their hashes, which tells them from the user's own.
local errors = require "shoal.internal.base.errors"
local json = require "shoal.internal.base.json"
local native = require "shoal.native.files"
local paths = require "shoal.internal.base.paths"
local system = require "shoal.native.system"
local tables = require "shoal.internal.base.tables"

local output = {}

local manifest = "run.json"
local staging_name = ".shoal-saving"

local function is_inside(name)
  return type(name) == "string" and not ("/" .. name .. "/"):find("/%.?%.?/") and not name:find("\0", 1, true)
end

local function parent_of(path)
  return path:match("^(.*[^/])/+[^/]+/*$")
end

local function read(path)
  local file <close> = native.kind(path) == "file" and io.open(path, "rb")
  return file and file:read("a") or nil
end

-- The content of a run.json, or nil if the file is something else.
local function read_run(path)
  local parsed, run = pcall(json.decode, read(path) or "", path)
  return parsed and type(run) == "table" and run.format == "shoal-run" and run or nil
end

-- As a path from the current folder.
local function script_of(run, folder)
  local command = run and run.command
  if type(command) == "table" and type(command.script) == "string" and type(command.run_from) == "string" then
    local start = command.script:find("^/") and "" or ("%s/%s/"):format(folder, command.run_from)
    return paths.relative(".", start .. command.script)
  end
end

---One save: its folder, and how to take back each step so far.
---@class shoal.Save
---@field folder string
---@field staging string
---@field undo function[]
local Save = {}
Save.__index = Save

function Save:check(path, succeeded, reason)
  if not succeeded then
    errors.raise(
      "cannot save to %s: %s: %s. Nothing was changed",
      self.folder,
      path,
      reason:match("[^:]*$"):match("%S.*")
    )
  end
  return succeeded
end

function Save:make_folder(path)
  local kind = native.kind(path)
  if kind then
    return self:check(path, kind == "folder", "a file is in the way of this folder")
  elseif parent_of(path) then
    self:make_folder(parent_of(path))
  end
  local made, reason = native.make_folder(path)
  self:check(path, made or native.kind(path) == "folder", reason) -- another run may have just made it
  table.insert(self.undo, function()
    native.remove_folder(path)
  end)
end

function Save:move(from, to, name)
  self:check(name, os.rename(from, to))
  table.insert(self.undo, function()
    os.rename(to, from)
  end)
end

function Save:staged(age, name)
  return ("%s/%s-%s"):format(self.staging, age, system.sha256(name))
end

function Save:stage(name, text)
  local path = self:staged("new", name)
  local file <close> = self:check(name, io.open(path, "wb"))
  table.insert(self.undo, function()
    os.remove(path)
  end)
  self:check(name, file:write(text))
  self:check(name, native.sync(file))
end

function Save:clear_staging()
  for _, name in ipairs(native.list(self.staging) or {}) do
    if name:find("^%l%l%l%-%x+$") then
      os.remove(self.staging .. "/" .. name)
    end
  end
  native.remove_folder(self.staging)
end

-- The files that Shoal wrote and nobody has changed since. A save that was killed left its list in the staging folder.
function Save:owned_files(earlier)
  local owned, listed = { [manifest] = earlier and true }, {}
  for _, run in ipairs { earlier or {}, read_run(self:staged("new", manifest)) } do
    local outputs = type(run.outputs) == "table" and run.outputs or {}
    for _, name in ipairs(tables.filter(tables.keys(outputs), is_inside)) do
      local text = read(self.folder .. "/" .. name)
      listed[name] = true
      owned[name] = owned[name] or (text and system.sha256(text) == outputs[name]) or nil
    end
  end
  return owned, listed
end

function Save:refuse_clashes(files, owned, listed)
  for name in pairs(files) do
    local cause = listed[name] and "it has been changed since Shoal wrote it" or "Shoal did not write it"
    local free = owned[name] or not native.kind(self.folder .. "/" .. name)
    self:check(name, free, cause .. ", so it is not replaced. Move it, or choose another folder with --out")
  end
end

function Save:replace(name, is_owned, is_new)
  local path = self.folder .. "/" .. name
  if is_owned then
    self:move(path, self:staged("old", name), name)
  end
  if is_new then
    self:make_folder(parent_of(path) or "/")
    self:move(self:staged("new", name), path, name)
  end
end

function Save:commit(files, owned)
  for name in pairs(tables.merge(owned, files)) do
    if name ~= manifest then
      self:replace(name, owned[name], files[name])
    end
  end
  self:replace(manifest, owned[manifest], true) -- last, so that it stays staged until the rest is in place
  self.undo = {}
  self:clear_staging()
end

function Save:remove_emptied_folders(listed)
  for name in pairs(listed) do
    local folder = parent_of(name)
    while folder and native.remove_folder(self.folder .. "/" .. folder) do
      folder = parent_of(folder)
    end
  end
end

function Save:__close()
  while #self.undo > 0 do
    table.remove(self.undo)()
  end
end

---Replaces the result in `folder`. If it fails or is interrupted, the folder is as it was.
---@param folder string
---@param files table<string, string> content by relative name, with a run.json that lists the others
---@return string? script the one whose result was replaced
function output.save(folder, files)
  assert(files[manifest], "a result needs a run.json")
  if folder == "" then
    errors.raise("cannot save: the folder's name is empty")
  end
  local save = setmetatable({ folder = folder, staging = folder .. "/" .. staging_name, undo = {} }, Save)
  for name in pairs(files) do
    save:check(name, is_inside(name), "this is not a name inside the folder")
  end
  local _ <close> = native.hold_signals()
  local _ <close> = save -- undone before a waiting interrupt can end the program
  save:make_folder(folder)
  local _ <close> = save:check(folder, native.lock(folder))
  local _ <close> = save -- and before another run may start on the folder
  local earlier = read_run(folder .. "/" .. manifest)
  local owned, listed = save:owned_files(earlier)
  save:refuse_clashes(files, owned, listed)
  save:clear_staging()
  save:make_folder(save.staging)
  for name, text in pairs(files) do
    save:stage(name, text)
  end
  save:check(manifest, not native.interrupted(), "interrupted")
  save:commit(files, owned)
  save:remove_emptied_folders(listed)
  return script_of(earlier, folder)
end

return output
