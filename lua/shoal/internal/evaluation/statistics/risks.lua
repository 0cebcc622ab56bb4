-- Statistics of a condition that holds, or does not, in each year of each replicate.
local define = require "shoal.internal.evaluation.statistics.define"
local fields = require "shoal.internal.evaluation.statistics.fields"
local kobe_axes = require "shoal.internal.evaluation.statistics.kobe_axes"
local limits = require "shoal.internal.evaluation.statistics.limits"
local quantity = require "shoal.internal.evaluation.statistics.quantity"
local ranges = require "shoal.internal.base.ranges"
local summary = require "shoal.internal.evaluation.statistics.summary"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local risks = {}

-- The statistic's own condition and those in `also`, each with its location.
local function conditions_of(given, at)
  local conditions, also_at = { { given, at } }, types.inside(at, "also")
  if given.also and given.also.of then
    table.insert(conditions, { given.also, also_at })
  end
  for index, condition in ipairs(given.also or {}) do
    table.insert(conditions, { condition, types.inside(also_at, index) })
  end
  return conditions
end

local function resolve_conditions(conditions, range, frame, at)
  local years, keys, flattered = ranges.expand(range, frame.last_year), {}, false
  local quantities = tables.map(conditions, function(condition)
    local measured = quantity.resolve(condition[1], years, frame, condition[2], types.inside(at, "years"))
    keys, flattered = tables.join(keys, measured.keys), flattered or measured.flattered
    return measured
  end)
  local function holds(outcome)
    local readers = tables.map(quantities, function(measured)
      return measured.read(outcome)
    end)
    return function(year)
      local all
      for index, value_in in ipairs(readers) do
        local condition = conditions[index][1]
        local column = limits.test(value_in(year), condition)
        column = condition.negated and column:below(0.5) or column
        all = all and all:multiply(column) or column
      end
      return all
    end
  end
  return { keys = keys, years = years, holds = holds, flattered = flattered }
end

local function yearly(given, frame, at)
  return resolve_conditions(conditions_of(given, at), given.years, frame, at)
end

-- Gives each replicate the mean or the highest of its years' zeros and ones.
local function per_replicate(how, resolve)
  return function(given, frame, at)
    local measure = resolve(given, frame, at)
    function measure.values(outcome)
      local column = quantity.reduce(how, measure.years, measure.holds(outcome), quantity.replicates(outcome))
      return column:multiply(given.scale or 1)
    end
    return measure
  end
end

local function form(name)
  return function()
    return name
  end
end

local function add(definition)
  definition.fields = tables.join(fields.condition, { fields.also, fields.years }, definition.fields or {})
  definition.form = form(definition.form or "probability")
  definition.check = fields.check_condition
  risks[definition.name] = define.statistic(definition)
end

add {
  name = "mean_risk",
  resolve = per_replicate("mean", yearly),
}

add {
  name = "ever",
  resolve = per_replicate("highest", yearly),
}

add {
  name = "share_of_years",
  fields = {
    tables.merge(fields.scale, { meaning = "Multiplies the share: 100 gives per cent." }),
    fields.estimate,
  },
  form = "distribution",
  resolve = per_replicate("mean", yearly),
}

add {
  name = "highest_risk",
  resolve = yearly,
  from_risks = function(by_year)
    local highest = by_year[1]
    for _, risk in ipairs(by_year) do
      highest = risk.estimate > highest.estimate and risk or highest
    end
    return highest
  end,
}

add {
  name = "years_at_risk",
  fields = {
    { "risk", types.proportion, required = true, meaning = "A year counts when its probability is above this." },
  },
  form = "count",
  resolve = yearly,
  from_risks = function(by_year, given)
    return summary.count_above(by_year, given.risk)
  end,
}

local quadrants = {
  green = { overfished = false, overfishing = false },
  yellow = { overfished = true, overfishing = false },
  orange = { overfished = false, overfishing = true },
  red = { overfished = true, overfishing = true },
}

risks.kobe = define.statistic {
  name = "kobe",
  fields = tables.join({
    {
      "quadrant",
      types.choice { "green", "yellow", "orange", "red" },
      default = "green",
      meaning = "Yellow has the stock below its MSY level, orange has F above Fmsy, red has both and green neither.",
    },
    {
      "of",
      types.text,
      meaning = "The stock's series. By default, the spawning biomass if there is one, or else the biomass.",
    },
    fields.ages,
    fields.years,
    fields.if_undefined,
  }, kobe_axes.fields),
  form = form("probability"),
  resolve = per_replicate("mean", function(given, frame, at)
    local quadrant, shared = quadrants[given.quadrant], { if_undefined = given.if_undefined }
    local stock, fishing = kobe_axes.of(given, frame)
    local conditions = {
      { tables.merge(shared, stock, { below = 1, negated = not quadrant.overfished }), at },
      { tables.merge(shared, fishing, { above = 1, negated = not quadrant.overfishing }), at },
    }
    return resolve_conditions(conditions, given.years, frame, at)
  end),
}

return risks
