-- SAM's model.cfg, in either of its forms, as values by SAM's names for its options.
local errors = require "shoal.internal.base.errors"
local keyed = require "shoal.internal.data.read.sam.keyed"
local lines = require "shoal.internal.data.read.lines"
local options = require "shoal.internal.data.read.sam.options"
local positional = require "shoal.internal.data.read.sam.positional"
local tables = require "shoal.internal.base.tables"
local text = require "shoal.internal.data.read.text"

local sam = {}

---@class shoal.SamConfiguration
---@field path string
---@field source shoal.Lines
---@field entries shoal.SamEntry[] in the file's order
---@field is_positional boolean
---@field values table<string, any[]> after `check`: each option's values, or its rows. An unused key is false
---@field ages integer[] after `check`
---@field fleets integer after `check`
local Configuration = {}
Configuration.__index = Configuration

---Splits the file into its options, and checks none of them.
---@param path string
---@param encoding? string
---@return shoal.SamConfiguration
function sam.open(path, encoding)
  local source = lines.new(path, text.read(path, encoding), { commas_separate = true, decimal = "." })
  local is_positional = not keyed.sniff(source)
  local entries = (is_positional and positional or keyed).split(source)
  return setmetatable({ path = path, source = source, entries = entries, is_positional = is_positional }, Configuration)
end

---@param path string
---@param content string
---@return boolean
function sam.sniff(path, content)
  return path:lower():find("%.cfg$") ~= nil or content:find("%$keyLogFsta") ~= nil
end

---Stops at an option's row of values, or else at its name.
---@param name string
---@param position? integer of the row among the option's
---@param format string continues a sentence that starts with the name
---@param ... any
function Configuration:fail(name, position, format, ...)
  local entry = tables.named(self.entries, name)
  local place = entry and self.source:place(entry.rows[position] or entry.row) or self.path
  errors.raise("%s: %s %s", place, name, format:format(...))
end

local function value_of(self, option, row, column)
  local source, word = self.source, row[column]
  if option.holds == "words" then
    word = word:gsub("'", ""):upper()
    return tables.find(option.words, word) and word
      or source:fail(row, column, "%s has no choice %s", option.name, errors.unknown(word, option.words))
  elseif option.holds == "keys" then
    local key = word:upper() == "NA" and -1 or source:integer(row, column, "a key of " .. option.name, -9, 9999)
    return key >= (self.is_positional and 1 or 0) and key
  elseif option.holds == "integers" then
    return source:integer(row, column, option.name, option.min, option.max)
  end
  local number = lines.is_value(word) and source:number(row, column)
  if not number or option.min and (number < option.min or number > option.max) then
    local wanted = option.min and (" from %g to %g"):format(option.min, option.max) or ""
    source:fail(row, column, 'expected %s, a number%s, but found "%s"', option.name, wanted, word)
  end
  return number
end

---One option's values, or its rows if it is a matrix. Nil if the file lacks it.
---@param name string
---@return any[]?
function Configuration:get(name)
  local entry, option, found = tables.named(self.entries, name), tables.named(options, name), {}
  for _, row in ipairs(entry and option.holds ~= "anything" and entry.rows or {}) do
    local into = option.rows and {} or found
    for column = 1, #row do
      into[#into + 1] = value_of(self, option, row, column)
    end
    found[#found + 1] = option.rows and into or nil
  end
  return entry and found
end

local function check_shape(self, option)
  local name, found = option.name, self.values[option.name]
  local count = ({ ages = #self.ages, fleets = self.fleets })[option.count] or option.count
  if count and #found ~= count and not (option.or_one and #found == 1) then
    local each = ({ ages = ", one for each age", fleets = ", one for each row of keyVarObs" })[option.count] or ""
    self:fail(name, 1, "has %d values, but needs %d%s", #found, count, each)
  end
  local width = #self.ages - (name == "keyCorObs" and 1 or 0)
  for position, row in ipairs(option.rows and found or {}) do
    if #row ~= width then
      self:fail(
        name,
        position,
        "has %d values, but ages %d-%d need %d",
        #row,
        self.ages[1],
        self.ages[#self.ages],
        width
      )
    end
  end
  if option.rows == "fleets" and #found ~= self.fleets then
    self:fail(name, nil, "has %d rows, but keyVarObs has %d: each needs one for each fleet", #found, self.fleets)
  end
end

local function read_values(self)
  local values = {}
  for _, entry in ipairs(self.entries) do
    if not tables.named(options, entry.name) then
      local nearest = errors.nearest(entry.name, tables.pluck(options, "name"))
      local hint = nearest and (" (did you mean $%s?)"):format(nearest) or ""
      self.source:fail(entry.row, nil, "$%s is not an option that Shoal knows%s", entry.name, hint)
    elseif values[entry.name] then
      self.source:fail(entry.row, nil, "$%s is given twice", entry.name)
    end
    values[entry.name] = self:get(entry.name)
  end
  for _, option in ipairs(options) do
    if option.required and not values[option.name] then
      errors.raise("%s has no $%s", self.path, option.name)
    elseif option.required and #values[option.name] == 0 then
      self:fail(option.name, nil, "has no values")
    end
  end
  return values
end

local function check_ranges(self)
  local values = self.values
  local range, scaled = values.fbarRange, (values.noScaledYears or { 0 })[1]
  if range and not (self.ages[1] <= range[1] and range[1] <= range[2] and range[2] <= self.ages[#self.ages]) then
    self:fail("fbarRange", 1, "must rise within ages %d-%d", self.ages[1], self.ages[#self.ages])
  end
  for _, name in ipairs(scaled > 0 and { "keyScaledYears", "keyParScaledYA" } or {}) do
    if #(values[name] or {}) ~= scaled then
      self:fail(name, nil, "covers %d years, but noScaledYears is %d", #(values[name] or {}), scaled)
    end
  end
end

---Reads every option, and checks that they agree with each other.
---@return shoal.SamConfiguration
function Configuration:check()
  self.values = read_values(self)
  self.ages, self.fleets = tables.sequence(self.values.minAge[1], self.values.maxAge[1]), #self.values.keyVarObs
  if #self.ages < 2 then
    self:fail("maxAge", 1, "must be above minAge")
  end
  for _, option in ipairs(options) do
    if self.values[option.name] then
      check_shape(self, option)
    end
  end
  check_ranges(self)
  return self
end

return sam
