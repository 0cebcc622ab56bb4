-- Makes the simulated stand-in for the catch and survey at age, which are not printed. See docs/studies/pollock.md.
-- shoal run make_data.lua [-- FOLDER [SEED]]
local shoal = require "shoal"
local history = require "history"
local models = require "models"
local exp, log = shoal.math.exp, shoal.math.log

local seed, rounds = assert(math.tointeger(tonumber(arg[2] or 1)), "the seed must be a whole number"), 3
local catch_sd, survey_sd = 0.1, 0.4 -- of the shares at age; assumed, since the paper gives none

local function lognormal(sd)
  return exp(sd * math.sqrt(-2 * log(1 - math.random())) * shoal.math.cos(2 * math.pi * math.random()))
end

-- Numbers at age with error, scaled to the given total weight or else to their own, in five significant digits.
local function sample(numbers, weight, sd, first_age, total)
  local sampled, exact_total, sampled_total = {}, 0, 0
  for age = first_age, 13 do
    sampled[age] = numbers[age] * lognormal(sd)
    exact_total, sampled_total = exact_total + numbers[age] * weight[age], sampled_total + sampled[age] * weight[age]
  end
  for age = first_age, 13 do
    sampled[age] = tonumber(("%.5g"):format(sampled[age] * (total or exact_total) / sampled_total))
  end
  return sampled
end

local function simulate(stock)
  math.randomseed(seed)
  local caught, seen = {}, {}
  for year = 1982, 2009 do
    caught[year] = sample(stock.caught[year], history.weight_mid[year], catch_sd, 2)
  end
  for year = 1984, 2010 do
    seen[year] = sample(stock.seen[year], history.weight_mid[year], survey_sd, 3, history.index[year])
  end
  return shoal.stock_data {
    name = "pollock",
    note = "Simulated stand-in data: the catch and the survey's ages are invented. Not a reproduction and not for advice.",
    ages = "2-13",
    plus_group = false,
    catch_numbers = caught,
    natural_mortality = history.natural_mortality,
    maturity = { 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 },
    weight_start = history.weight_start,
    weight_mid = history.weight_mid,
    surveys = { { name = "summer", month = 6, index = history.index, numbers = seen } },
  }
end

-- The printed figures are a VPA's estimates, so it is our VPA of the simulated data that must match them.
local targets = { table.unpack(history.targets) }
table.insert(targets, { name = "B4+ 2010 without its survey", value = 23000 })

-- The data from a history aimed at exp(shifts) times the targets, and the log errors of their VPA.
local function attempt(shifts)
  local aims = {}
  for position, target in ipairs(history.targets) do
    aims[position] = target.value * exp(shifts[position])
  end
  local data = simulate(history.calibrate(aims))
  local vpa = models.assess(data)
  local figures, errors = history.figures(vpa.estimate.numbers), {}
  table.insert(figures, vpa:with(models.without_2010).estimate.spawning_biomass[2010])
  for position, target in ipairs(targets) do
    errors[position] = log(figures[position] / target.value)
  end
  return errors, data
end

-- One Gauss-Newton step on the squared errors. A light penalty keeps the shifts small where the targets conflict.
local function improve(shifts)
  local errors, nudged, nudge = attempt(shifts), {}, 0.05
  for position in ipairs(shifts) do
    local moved = { table.unpack(shifts) }
    moved[position] = moved[position] + nudge
    nudged[position] = attempt(moved)
  end
  local function objective(p)
    local sum = 0
    for row, now in ipairs(errors) do
      local predicted = now
      for position, shift in ipairs(shifts) do
        predicted = predicted + (nudged[position][row] - now) / nudge * (p.shifts[position] - shift)
      end
      sum = sum + predicted * predicted
    end
    for position, shift in ipairs(shifts) do
      local new = p.shifts[position]
      sum = sum + 0.02 * new * new + 0.05 * (new - shift) * (new - shift)
    end
    return sum
  end
  local best = shoal.fit({ parameters = { shifts = { start = shifts } }, objective = objective }).estimate.shifts
  return { table.unpack(best, 1, #shifts) }
end

local shifts = {}
for position in ipairs(history.targets) do
  shifts[position] = 0
end
for _ = 1, rounds do
  shifts = improve(shifts)
end
local errors, data = attempt(shifts)

print(data.note)
print(("%-30s %9s %9s"):format("", "VPA", "Target"))
for position, target in ipairs(targets) do
  local figure = tonumber(("%.3g"):format(target.value * exp(errors[position])))
  print(("%-30s %9g %9g"):format(target.name, figure, target.value))
end
data:save(arg[1] or shoal.path("data/stand_in"), { overwrite = not arg[1] })
