-- Calls the kernels of the operating models for one stock and one year.
local at_age = require "shoal.internal.data.at_age"
local kernels = require "shoal.native.kernels"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local dynamics = { quantity_type = at_age.type }

---@alias shoal.Fished { fishing_mortality: number, catch: number, survivors: table<integer, number> }

local function ages_of(numbers, at)
  return at_age.check_ages(tables.keys(numbers), at)
end

local function fish(fields, method, at)
  local ages = ages_of(fields.numbers, types.inside(at, "numbers"))
  local flat = {
    ages = #ages,
    method = method,
    catch = fields.catch,
    max_f = fields.max_f,
    numbers = at_age.flatten({ fields.numbers }, ages),
  }
  for _, name in ipairs { "weight", "selectivity", "natural_mortality" } do
    flat[name] =
      at_age.flatten({ at_age.resolve(fields[name], ages, types.non_negative, types.inside(at, name)) }, ages)
  end
  local f, catch, survival = kernels.fish(flat)
  local survivors = {}
  for position, age in ipairs(ages) do
    survivors[age] = fields.numbers[age] * survival[position]
  end
  return { fishing_mortality = f, catch = catch, survivors = survivors }
end

---@param fields table as shoal.dynamics.baranov declares them
---@param at shoal.At
---@return shoal.Fished
function dynamics.baranov(fields, at)
  return fish(fields, "baranov", at)
end

---@param fields table as shoal.dynamics.pope declares them
---@param at shoal.At
---@return shoal.Fished
function dynamics.pope(fields, at)
  return fish(fields, fields.blend_selectivity and "pope" or "unblended", at)
end

---@param fields table as shoal.dynamics.grow_older declares them
---@param at shoal.At
---@return table<integer, number>
function dynamics.grow_older(fields, at)
  local ages, numbers = ages_of(fields.survivors, types.inside(at, "survivors")), {}
  for _, age in ipairs(ages) do
    numbers[age] = (fields.survivors[age - 1] or fields.recruits)
      + (fields.plus_group and age == ages[#ages] and fields.survivors[age] or 0)
  end
  return numbers
end

---@param fields table as shoal.dynamics.surplus declares them
---@return number
function dynamics.surplus(fields)
  return kernels.surplus(fields.biomass, fields.growth_rate, fields.capacity, fields.shape)
end

return dynamics
