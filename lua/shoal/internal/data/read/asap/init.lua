-- The input file of ASAP3, the Age Structured Assessment Program (Legault and Restrepo 1999).
local convert = require "shoal.internal.data.read.asap.convert"
local errors = require "shoal.internal.base.errors"
local lines = require "shoal.internal.data.read.lines"
local parse = require "shoal.internal.data.read.asap.parse"
local stock = require "shoal.internal.data.read.stock"
local text = require "shoal.internal.data.read.text"

local asap = {}

local function version_of(content)
  return content:sub(1, 4096):upper():match("#%s?ASAP VERSION (%d+)")
end

---Whether the text looks like an ASAP input file: by its first comment, or by its header and its test value.
---@param content string
---@return boolean
function asap.sniff(content)
  local rows = lines.new("", content:sub(1, 4096), {}).rows
  for position = 1, 6 do
    if lines.width(rows[position]) ~= 1 then
      return version_of(content) ~= nil
    end
  end
  return version_of(content) ~= nil or content:find("%s%-23456%f[%D]") ~= nil
end

---@param path string
---@param options table
---@return table fields for `stock.new`
function asap.read(path, options)
  local content = text.read(path, options.encoding)
  if (version_of(content) or "3") ~= "3" then
    errors.raise("%s is for ASAP version %s. Only version 3 is read", path, version_of(content))
  end
  return convert(parse(path, content, options), options)
end

---@param path string
---@param options table checked
---@param at shoal.At of the call
---@return shoal.StockData
function asap.read_stock(path, options, at)
  return stock.new(path, asap.read(path, options), options, at)
end

return asap
