-- Advice to add to Lua's own messages, for the slips of people who know R and spreadsheets.
local errors = require "shoal.internal.base.errors"
local files = require "shoal.native.files"

local hints = {}

-- What a line of code may hold, and the advice. The first match wins.
local syntax = {
  { "^%s*#", "a comment starts with --" },
  { "[%w_%]]%s*<%-", "assign with =, not <-" },
  { "%$", "write x.name, not x$name" },
  { "!=", "write ~= for 'not equal'" },
  { "&&", "write 'and' for &&" },
  { "||", "write 'or' for ||" },
  { "!", "write 'not' for !" },
  { "\u{201C}", 'use straight quotes ("), not curly ones' },
  { "\u{2018}", "use straight quotes ('), not curly ones" },
  { "%f[%w_]%d+%s*:%s*%d", 'write a range in quotes, as in "2025-2044"' },
  { "%f[%w_]%d+%s*=[^=]", "put a year or an age in brackets, as in { [2024] = 9400 }" },
  { "%f[%w_]if%s*%b()%s*{", "write if ... then ... end" },
  { "%f[%w_]for%s*%(", "write for year = 2025, 2044 do ... end" },
  { "[%w_]%s*%(%s*[%a_][%w_]*%s*=[^=]", "named fields go in braces, as in f { name = value }" },
}

-- The names of R, and what Lua has for them.
local names = {
  c = "a list is written { 1, 2, 3 }",
  list = "a list is written { 1, 2, 3 }",
  library = 'start with: local shoal = require "shoal"',
  shoal = 'start with: local shoal = require "shoal"',
  TRUE = "write true",
  FALSE = "write false",
  NA = "a missing value is nil",
  NULL = "write nil",
  Inf = "write math.huge",
  length = "the length of a list is #list",
  paste = "join text with ..",
  paste0 = "join text with ..",
}

---What to write in place of an undefined global, if it is a name from R or from `math`.
---@param name any
---@return string?
function hints.for_name(name)
  return names[name] or type(rawget(math, name)) == "function" and "write math." .. name or nil
end

local function code_at(source, number)
  local lines = source:gmatch("([^\n]*)\n?")
  for _ = 2, number do
    lines()
  end
  return (lines() or ""):gsub('%b""', '""'):gsub("%b''", '""'):gsub("%-%-.*", "")
end

local function syntax_advice(reason, source)
  if reason:find("invalid escape sequence", 1, true) then
    return "write / in a path, not \\"
  end
  local code = code_at(source, tonumber(reason:match(":(%d+): ")) or 0)
  for _, slip in ipairs(syntax) do
    if code:find(slip[1]) then
      return slip[2]
    end
  end
  return reason:find("'}' expected.* near '[%w_{\"]") and "is a comma missing before it?"
end

---A syntax error's message, with advice if the line shows a known slip.
---@param reason string from `load`
---@param source string
---@return string
function hints.add_to_syntax_error(reason, source)
  local advice = syntax_advice(reason, source)
  return advice and ("%s (%s)"):format(reason, advice) or reason
end

---Cuts the list of every place that `require` tried down to the first, and adds the nearest name.
---@param message string any error's
---@return string
function hints.shorten_missing_module(message)
  local before, name, path = message:match("^(.-)module '([^\n]*)' not found:\n.-\tno file '([^\n]*)'")
  if not before then
    return message
  end
  local parent, known = name:match("^.*[./]") or "", { "shoal" }
  for _, file in ipairs(files.list(path:match("^.*/") or ".") or {}) do
    known[#known + 1] = file:find("%.lua$") and parent .. file:sub(1, -5) or nil
  end
  local nearest = errors.nearest(name, known)
  local advice = name:find("%.lua$") and " (leave out the .lua)"
    or nearest and (" (did you mean '%s'?)"):format(nearest)
  return ("%smodule '%s' not found: there is no file %s%s"):format(before, name, path, advice or "")
end

return hints
