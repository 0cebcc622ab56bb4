-- Arithmetic on tables by age, or by year and age, as the readers give them.
local api = require "shoal.internal.base.api"
local arithmetic = require "shoal.internal.data.arithmetic"
local types = require "shoal.internal.base.types"

local table_type = types.new {
  description = "a table by age, or by year and age",
  annotation = "table",
  matches = function(value)
    return type(value) == "table" and math.type((next(value))) == "integer"
  end,
}

local one =
  { "values", table_type, required = true, meaning = "Its keys are the ages, or the years and then the ages." }
local several = {
  "tables",
  types.list(table_type),
  required = true,
  meaning = "The first sets the ages, and the first by year sets the years. One by age alone serves for every year.",
}

local function range(name, meaning)
  return { name, types.range, required = true, meaning = meaning }
end

return api.namespace("shoal.at_age", {
  combine = {
    summary = "Applies a formula to several tables, age by age and year by year.",
    arguments = {
      several,
      { "formula", types.callback, required = true, meaning = "Takes a number from each table, and returns one." },
    },
    returns = "table",
    run = arithmetic.combine,
  },
  sum_product = {
    summary = "Multiplies tables and sums over the ages, as numbers and weights give a biomass. By year if any table is.",
    arguments = { several },
    returns = "number|table<integer, number>",
    run = arithmetic.sum_product,
  },
  mean = {
    summary = "Each age's mean over some years.",
    arguments = { one, range("years", 'Such as "2016-2020".') },
    returns = "table<integer, number>",
    run = arithmetic.mean,
  },
  relative = {
    summary = "Divides each year by its mean over some ages. F at age becomes a selectivity for which F is the mean F.",
    arguments = { one, range("ages", "Such as the model's mean_f_ages.") },
    returns = "table",
    run = arithmetic.relative,
  },
  pad = {
    summary = "Adds zeros for younger and older ages, such as those that a survey does not see.",
    arguments = { one, range("ages", "The ages that the result must have.") },
    returns = "table",
    run = arithmetic.pad,
  },
})
