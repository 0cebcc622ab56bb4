-- The interactive prompt: reads Lua, runs it and prints its values.
local context = require "shoal.internal.base.context"
local display = require "shoal.internal.cli.prompt.display"
local errors = require "shoal.internal.base.errors"
local script = require "shoal.internal.runtime.script"
local shoal = require "shoal"
local terminal = require "shoal.native.terminal"
local values = require "shoal.internal.base.values"

local prompt = {}

local greeting = 'Shoal %s. `shoal` is loaded. help() lists it, help "NAME" explains a part, and Ctrl-D leaves.'
local local_note = "note: a `local` lasts only for the line it is typed on. Leave out `local` to keep the variable.\n"

local function name_of(topic)
  if topic == nil or type(topic) == "string" then
    return topic
  end
  local catalogue, kind = require "shoal.internal.cli.help.catalogue", values.kind_of(topic)
  return catalogue.members[topic]
    or kind and catalogue.object_name(kind)
    or errors.raise('help takes a name, as in help "evaluate", or one of Shoal\'s functions or values')
end

local function help(topic)
  io.write(require("shoal.internal.cli.help").text(name_of(topic)))
end

local function show(value)
  local is_namespace = errors.show(value) == "a namespace"
  if value == help then
    help()
  elseif
    (is_namespace or type(value) == "function") and require("shoal.internal.cli.help.catalogue").members[value]
  then
    help(value)
  else
    display(value)
  end
end

local function show_all(...)
  for index = 1, select("#", ...) do
    show((select(index, ...)))
  end
end

local function tell(...)
  io.stdout:flush()
  io.stderr:write(...)
end

local function report(message)
  tell("error: ", message:gsub("^prompt:1: ", "") .. "\n")
end

-- Runs `action`, which Ctrl-C may stop, and reports its error.
local function attempt(action, explain)
  terminal.catch_interrupt(true)
  local succeeded, message = xpcall(action, explain or script.explain)
  terminal.catch_interrupt(false)
  if not succeeded then
    report(message)
  end
  return succeeded
end

-- An expression, or failing that statements. Also says whether more lines could complete the text.
local function compile(text)
  local expression, expression_problem = load("return " .. text, "=prompt", "t")
  if expression then
    return expression
  end
  local statements, problem = load(text, "=prompt", "t")
  return statements, problem, not statements and (problem:find("<eof>$") or expression_problem:find("<eof>$"))
end

-- Reads lines until they are complete, and runs them. Returns false at the end of the input.
local function take_turn(read_line)
  local text, chunk, problem, is_unfinished
  repeat
    local line = read_line(text and ">> " or "> ")
    if line == false then -- Ctrl-C drops what was typed
      return true
    elseif not line then
      if text then
        report(problem)
      end
      return false
    end
    text = text and text .. "\n" .. line or line
    chunk, problem, is_unfinished = compile(text)
  until not is_unfinished
  if not chunk then
    report(problem)
  elseif
    attempt(function()
      show_all(chunk())
    end)
    and text:find("^%s*local%s")
    and not text:find("^%s*local%s+shoal%s*=%s*require[%s(\"']+shoal[%s)\"']+$")
  then
    tell(local_note)
  end
  return true
end

---Makes globals of the top-level locals of the running script.
---@param path string
function prompt.keep_locals(path)
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "S")
    if not frame then
      return
    elseif frame.what == "main" and frame.source == "@" .. path then
      for index = 1, math.huge do
        local name, value = debug.getlocal(level, index)
        if not name then
          return
        elseif name:find("^[%a_]") then
          rawset(_G, name, value)
        end
      end
    end
  end
end

local function run_first(path, arguments)
  context.read_file(path, "script") -- a missing file ends the program, unlike an error within it
  attempt(function()
    script.run(path, arguments, ('require("shoal.internal.cli.prompt").keep_locals(%q)'):format(path))
  end, function(problem)
    prompt.keep_locals(path)
    return script.explain(problem)
  end)
end

local function read_piped_line()
  return io.stdin:read("l")
end

local function read_typed_line(sign)
  io.stdout:flush()
  return terminal.read_line(sign)
end

---@param path? string a script to run first
---@param arguments string[]
function prompt.start(path, arguments)
  local is_typed = terminal.is_interactive()
  rawset(_G, "shoal", shoal)
  rawset(_G, "help", help)
  if path then
    run_first(path, arguments)
  else
    script.prepare(nil, arguments)
  end
  if is_typed then
    print(greeting:format(shoal.version))
  end
  repeat
  until not take_turn(is_typed and read_typed_line or read_piped_line)
end

return prompt
