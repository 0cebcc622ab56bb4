-- What `shoal new` can copy: the starter, each run.lua or run_X.lua of a bundled study, and each recipe.
local bundle = require "shoal.internal.cli.bundle"
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"
local tables = require "shoal.internal.base.tables"

local templates = {}

---@class shoal.Template
---@field name string
---@field kind "study"|"recipe"
---@field folder string
---@field script string the file in `folder` that becomes run.lua

local function names_in(folder)
  local names, reason = files.list(folder)
  if not names then
    errors.raise("cannot read the folder %s: %s", folder, reason)
  end
  table.sort(names)
  return tables.filter(names, function(name)
    return not name:find("^%.") and name ~= "results" -- a checkout may hold an earlier run's output
  end)
end

local function read(path)
  local file <close>, reason = io.open(path, "rb")
  return file and file:read("a") or errors.raise("cannot read %s", reason or path)
end

-- Adds a file, or all that a folder holds, under the name `target`.
local function gather(contents, path, target)
  if files.kind(path) ~= "folder" then
    contents[target] = read(path)
    return
  end
  for _, name in ipairs(names_in(path)) do
    gather(contents, path .. "/" .. name, target and target .. "/" .. name or name)
  end
end

local path_call = 'shoal%.path[ (]"'

local function from_inside(source)
  return (source:gsub("(" .. path_call .. ")%.%./", "%1"))
end

-- A file that the studies share lies above them, and comes inside.
local function study_files(study)
  local contents = {}
  gather(contents, study.folder)
  for _, name in ipairs(tables.keys(contents)) do
    if name:find("^[^/]+%.lua$") then
      for shared in contents[name]:gmatch(path_call .. '%.%./([^"]+)"') do
        gather(contents, study.folder .. "/../" .. shared, shared)
      end
      contents[name] = from_inside(contents[name])
    end
  end
  contents[study.script] = nil
  return contents
end

-- Recipes share a folder, so each takes only the modules and paths that it names. What lies above comes inside.
local function recipe_files(recipe, source)
  local contents = {}
  for module in source:gmatch('require[ (]"([%w_.]+)"') do
    local name = module:gsub("%.", "/") .. ".lua"
    if files.kind(recipe.folder .. "/" .. name) then
      gather(contents, recipe.folder .. "/" .. name, name)
    end
  end
  for path in source:gmatch(path_call .. '([^"]-)/?"') do
    gather(contents, recipe.folder .. "/" .. path, (path:gsub("^%.%./", "")))
  end
  return contents
end

---@return shoal.Template[] the starter first
function templates.all()
  local scripts = bundle.folder("scripts")
  local all = { { name = "starter", kind = "study", folder = scripts .. "/starter", script = "run.lua" } }
  for _, study in ipairs(names_in(scripts .. "/studies")) do
    local folder = scripts .. "/studies/" .. study
    for _, script in ipairs(files.kind(folder) == "folder" and names_in(folder) or {}) do
      local variant = script == "run.lua" and "" or script:match("^run(_.+)%.lua$")
      all[#all + 1] = variant and { name = study .. variant, kind = "study", folder = folder, script = script }
    end
  end
  for _, script in ipairs(names_in(scripts .. "/recipes")) do
    local name = script:match("^(.+)%.lua$")
    all[#all + 1] = name and { name = name, kind = "recipe", folder = scripts .. "/recipes", script = script }
  end
  return all
end

---@param name string
---@return shoal.Template
function templates.named(name)
  local all = templates.all()
  local names = tables.pluck(all, "name")
  local variants = tables.filter(names, function(known)
    return known:sub(1, #name + 1) == name .. "_"
  end)
  if #variants > 1 and not tables.find(names, name) then
    errors.raise("'%s' begins several names (choose from: %s)", name, table.concat(variants, ", "))
  end
  return all[tables.find(names, name)]
    or errors.raise("there is no study or recipe %s. `shoal new --list` describes them", errors.unknown(name, names))
end

---The script's opening line, without its pointers to usage and to the manual.
---@param template shoal.Template
---@return string
function templates.summary(template)
  local line = read(template.folder .. "/" .. template.script):match("^%-%- ([^\n]*)") or ""
  return (line:gsub("%?.*", "?"):gsub(" See docs/.*", ""):gsub(" Run it with.*", ""))
end

---The files of a copy that needs nothing outside itself.
---@param template shoal.Template
---@return table<string, string> contents by relative name
function templates.files(template)
  local source = read(template.folder .. "/" .. template.script)
  local contents = (template.kind == "study" and study_files or recipe_files)(template, source)
  contents["run.lua"] =
    from_inside(source):gsub("shoal run [%w_/]*" .. template.script:gsub("%p", "%%%0"), "shoal run run.lua")
  return contents
end

return templates
