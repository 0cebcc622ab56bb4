-- The state-space model's joint density, term by term, against the equations written out with dense matrices.
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local method = require "shoal.internal.assessment.state_space"
local parameters_of = require "shoal.internal.assessment.state_space.parameters"
local simulator = require "support.state_space_stock"
local support = require "support"

local exp, log = math.exp, math.log
local first, last = 1985, 1992
local data, truth = simulator.new(1, { years = 8, survey_leads = false })
local m, weight = truth.natural_mortality, truth.weight

-- By Gaussian elimination.
local function normal(errors, covariance)
  local a, x, total = {}, { table.unpack(errors) }, 0
  for i = 1, #x do
    a[i] = {}
    for j = 1, #x do
      a[i][j] = covariance(i, j)
    end
  end
  for k = 1, #x do
    total = total + 0.5 * (log(2 * math.pi * a[k][k]) + x[k] ^ 2 / a[k][k])
    for i = k + 1, #x do
      local factor = a[i][k] / a[k][k]
      x[i] = x[i] - factor * x[k]
      for j = k, #x do
        a[i][j] = a[i][j] - factor * a[k][j]
      end
    end
  end
  return total
end

local function single(error, variance)
  return 0.5 * (log(2 * math.pi * variance) + error ^ 2 / variance)
end

local function over(from, to, term)
  local total = 0
  for index = from, to do
    total = total + term(index)
  end
  return total
end

-- The terms at the true states, with every other parameter moved off its start.
local function evaluate(settings)
  settings.data = settings.data or data
  local layout, p = method.layout(method.declaration:check(settings)), {}
  math.randomseed(2)
  for name, parameter in pairs(parameters_of(layout)) do
    p[name] = parameter.start
    for key, start in pairs(type(p[name]) == "table" and p[name] or {}) do
      p[name][key] = start + 0.3 * math.random()
    end
  end
  for year = first, last do
    for age = 1, 6 do
      p.log_numbers[layout.numbers_key[year][age]] = log(truth.numbers[year][age])
      p.log_f[layout.fishing_group[age].keys[year]] = log(truth.f[year][age])
    end
  end
  local terms, derived = likelihood.evaluate(layout, p)
  return terms, derived, p
end

local function alive(year, age, time)
  return truth.numbers[year][age] * exp(-time * (truth.f[year][age] + m[age]))
end

local function caught(year, age)
  local f = truth.f[year][age]
  return f / (f + m[age]) * (truth.numbers[year][age] - alive(year, age, 1))
end

local function spring_error(derived, year, age)
  return log(data.surveys[1].numbers[year][age] / (derived.q.spring[age] * alive(year, age, 2 / 12)))
end

local curves = {
  ricker = function(c, s)
    return c.a * s * exp(-c.b * s)
  end,
  beverton_holt = function(c, s)
    return c.a * s / (1 + c.b * s)
  end,
  constant = function(c)
    return c.a
  end,
}

for form, curve in pairs(curves) do
  it("recruits are lognormal about a curve: " .. form, function()
    local terms, derived = evaluate { recruitment = { form = form } }
    local expected = over(first + 1, last, function(year)
      local median = curve(derived.recruitment_curve, truth.spawning_biomass[year - 1])
      return single(log(truth.recruitment[year] / median), derived.process_sd[1] ^ 2)
    end)
    support.close(expected, terms.recruitment, 1e-10)
  end)
end

it("without a plus group the last age holds one cohort", function()
  local terms, derived = evaluate { plus_group = false }
  local expected = over(first + 1, last, function(year)
    return over(2, 6, function(age)
      return single(log(truth.numbers[year][age] / alive(year - 1, age - 1, 1)), derived.process_sd[age] ^ 2)
    end)
  end)
  support.close(expected, terms.survival, 1e-10)
end)

local shares = {
  spawning_biomass = function(year, age)
    return truth.numbers[year][age] * weight[age] * truth.maturity[age]
  end,
  biomass = function(year, age)
    return alive(year, age, 0.25) * age
  end,
  stock_biomass = function(year, age)
    return alive(year, age, 0.25) * weight[age]
  end,
  numbers = function(year, age)
    return alive(year, age, 0.25)
  end,
  exploitable_biomass = function(year, age)
    local f = truth.f[year]
    return alive(year, age, 0.5) * weight[age] * f[age] / (f[1] + f[2] + f[3] + f[4] + f[5] + f[6])
  end,
  catch = function(year, age)
    return caught(year, age) * weight[age]
  end,
}
shares.total_catch = shares.catch

for of, share in pairs(shares) do
  it("an index is lognormal about its total: " .. of, function()
    local index = { [1986] = 9000, [1987] = 0, [1989] = 14000, [1992] = 11000 }
    local survey = { name = "total", month = 3, index = index, weight = { 1, 2, 3, 4, 5, 6 } }
    local terms, derived =
      evaluate { data = data:with { surveys = { survey } }, surveys = { total = { index_of = of } } }
    local q, expected = of == "total_catch" and 1 or derived.q.total[1], 0
    for _, year in ipairs { 1986, 1989, 1992 } do
      local total = over(1, 6, function(age)
        return share(year, age)
      end)
      expected = expected + single(log(index[year] / (q * total)), derived.sigma.total[1] ^ 2)
    end
    support.close(expected, terms.observations.total, 1e-10)
  end)
end

for _, kind in ipairs { "relative", "variances" } do
  it("weights may be " .. kind, function()
    local spring = { weights = { [1986] = 4, [1990] = { [2] = 0.25 } }, weights_are = kind }
    local terms, derived = evaluate { surveys = { spring = spring } }
    local expected = over(first, last, function(year)
      return over(1, 5, function(age)
        local given, variance = year == 1986 and 4 or year == 1990 and age == 2 and 0.25, derived.sigma.spring[age] ^ 2
        return single(
          spring_error(derived, year, age),
          given and (kind == "relative" and variance / given or given) or variance
        )
      end)
    end)
    support.close(expected, terms.observations.spring, 1e-10)
  end)
end

it("a survey's plus group holds the older fish", function()
  local terms, derived = evaluate { surveys = { spring = { plus_group = true } } }
  local expected = over(first, last, function(year)
    return over(1, 5, function(age)
      local older = age == 5 and log(1 + alive(year, 6, 2 / 12) / alive(year, 5, 2 / 12)) or 0
      return single(spring_error(derived, year, age) - older, derived.sigma.spring[age] ^ 2)
    end)
  end)
  support.close(expected, terms.observations.spring, 1e-10)
end)

it("heavy tails mix the normal with Student's t", function()
  local terms, derived = evaluate { surveys = { spring = { heavy_tails = 0.2 } } }
  local expected = over(first, last, function(year)
    return over(1, 5, function(age)
      local sd = derived.sigma.spring[age]
      local z = spring_error(derived, year, age) / sd
      return -log((0.8 * exp(-single(z, 1)) + 0.2 * 6 * math.sqrt(3) / (math.pi * (3 + z * z) ^ 2)) / sd)
    end)
  end)
  support.close(expected, terms.observations.spring, 1e-10)
end)

local correlations = {}

function correlations.ar1(p, a, b)
  return 0.5
    ^ over(math.min(a, b), math.max(a, b) - 1, function(age)
      return exp(p.log_correlation_distance[age == 1 and "spring age 1" or "spring ages 2-4"])
    end)
end

function correlations.unstructured(p, a, b)
  local function product(i, j)
    return over(1, 5, function(k)
      local function entry(row)
        return k == row and 1 or p.correlation_factor[("spring ages %d and %d"):format(k, row)] or 0
      end
      return entry(i) * entry(j)
    end)
  end
  return product(a, b) / math.sqrt(product(a, a) * product(b, b))
end

for form, correlation in pairs(correlations) do
  it("correlated errors leave out a missing age: " .. form, function()
    local numbers = {}
    for year, row in pairs(data.surveys[1].numbers) do
      numbers[year] = { row[1], row[2], year == 1988 and 0 or row[3], row[4], row[5] }
    end
    local spring = { sd = { 1, "2+" }, correlation = form, correlation_steps = form == "ar1" and { 1, "2+" } or nil }
    local gapped = data:with { surveys = { { name = "spring", month = 2, numbers = numbers } } }
    local terms, derived, p = evaluate { data = gapped, surveys = { spring = spring } }
    local expected = over(first, last, function(year)
      local ages, errors, sd = year == 1988 and { 1, 2, 4, 5 } or { 1, 2, 3, 4, 5 }, {}, derived.sigma.spring
      for position, age in ipairs(ages) do
        errors[position] = spring_error(derived, year, age)
      end
      return normal(errors, function(i, j)
        return sd[ages[i]] * sd[ages[j]] * correlation(p, ages[i], ages[j])
      end)
    end)
    support.close(expected, terms.observations.spring, 1e-10)
  end)
end

it("the true catch is the reported one times its multiplier", function()
  local multipliers = { { years = "1986-1987", each_year = true }, { years = "1991+", ages = "1-2" } }
  local terms, derived, p = evaluate { catch = { multipliers = multipliers } }
  local expected = over(first, last, function(year)
    return over(1, 6, function(age)
      local key = year >= 1991 and age <= 2 and "1991-1992 ages 1-2" or year .. " ages 1-6"
      local true_catch = data.catch_numbers[year][age] * exp(p.log_catch_multiplier[key] or 0)
      return single(log(true_catch / caught(year, age)), derived.sigma.catch[age] ^ 2)
    end)
  end)
  support.close(expected, terms.observations.catch, 1e-10)
end)
