local context = require "shoal.internal.base.context"
local sampled = require "support.sampled"
local shoal = require "shoal"
local support = require "support"

local exact = sampled.model(0)

-- What read(data, now) gives at the decision for 2022, in each replicate. The TAC of 2021 is 500.
local function readings(model, read, options)
  options = options or {}
  local procedure = shoal.procedure {
    name = "reader",
    lag = options.lag,
    rule = function(now)
      return now.year == 2021 and (options.tac or 500) or read(now:data(), now)
    end,
  }
  local threads = context.options.threads
  context.options.threads = options.threads or threads
  local results = shoal.evaluate {
    trials = { model },
    procedures = { procedure },
    last_year = 2022,
    replicates = options.replicates or 2,
    statistics = { shoal.statistic.value { name = "read", of = "tac", year = 2022 } },
  }
  context.options.threads = threads
  return results:values("base", "reader", "read")
end

local function moments(list)
  local mean, square = 0, 0
  for _, value in ipairs(list) do
    mean = mean + value / #list
  end
  for _, value in ipairs(list) do
    square = square + (value - mean) ^ 2 / (#list - 1)
  end
  return mean, square
end

local function weighed(row)
  local total = 0
  for age, weight in ipairs(sampled.weight) do
    total = total + row[age] * weight
  end
  return total
end

local function catch_weight(data)
  return weighed(data.catch_numbers[2021])
end

local function third_age(data)
  return data.surveys[1].numbers[2021][3]
end

-- A short past makes many replicates quick.
local function brief(at_age)
  local survey = { name = "trawl", of = "numbers", month = 0, selectivity = 1, q = 1, sigma = 0, at_age = at_age }
  local history = { catch = { [2019] = 500, [2020] = 500 } }
  return shoal.model.age_structured {
    start_year = 2021,
    ages = "1-3",
    numbers = { 500, 300, 200 },
    natural_mortality = 0.2,
    maturity = 1,
    weight_start = 2,
    weight_mid = 2,
    selectivity = 1,
    recruitment = exact.recruitment,
    history = history,
    tac = { [2020] = 500 },
    surveys = { survey },
  }
end

describe("now:data", function()
  it("has catch numbers that weigh as much as the catch", function()
    support.close(500, readings(exact, catch_weight)[1], 1e-8)
    support.close(500, readings(exact:with { fishing = "pope" }, catch_weight)[1], 1e-8)
  end)

  it("has survey numbers of q N exp(-Z t), and none in a closure's catch", function()
    support.close(0.01 * exact.numbers[3] * math.exp(-0.1), readings(exact, third_age, { tac = 0 })[1], 1e-10)
    assert.equal(0, readings(exact, catch_weight, { tac = 0 })[1])
  end)

  it("has the past, and no more than the lag and the delay allow", function()
    local function last_years(data)
      local last = 0
      for year in pairs(data.surveys[1].numbers) do
        last = math.max(last, year)
      end
      return (data.first_year * 1e4 + data.last_year) * 1e4 + last
    end
    assert.equal(199620212021, readings(exact, last_years)[1])
    assert.equal(199620202020, readings(exact, last_years, { lag = 2 })[1])
    assert.equal(199620212021, readings(exact, last_years, { lag = 0 })[1])
    assert.equal(199620212019, readings(exact:with { surveys = { trawl = { delay = 2 } } }, last_years)[1])
    assert.equal(199620212022, readings(exact:with { surveys = { trawl = { month = 0 } } }, last_years, { lag = 0 })[1])
  end)

  it("follows a trial's changes, but for that to M", function()
    local trial = exact:with {
      changes = {
        reported_catch = { scale = 0.8 },
        natural_mortality = { scale = 2 },
        weight_start = { scale = 3 },
        surveys = { trawl = { scale = 2 } },
        survey_at_age = { trawl = { scale = 5, ages = 3 } },
      },
    }
    support.close(400, readings(trial, catch_weight)[1], 1e-8)
    support.close(0.1 * exact.numbers[3] * math.exp(-0.2), readings(trial, third_age, { tac = 0 })[1], 1e-10)
    local function others(data, now)
      return data.catch[2021] + now:catches()[2021] + data.natural_mortality[2021][1] + data.weight_start[2021][4]
    end
    support.close(806.2, readings(trial, others)[1], 1e-8)
    local gap = exact:with { changes = { catch_at_age = { missing = true, years = 2021 } } }
    assert.equal(
      1,
      readings(gap, function(data)
        return data.catch_numbers[2021] and 0 or 1
      end)[1]
    )
  end)

  it("divides the catch among fleets, landings and discards", function()
    local sample = { sd = 0 }
    local model = exact:with {
      selectivity = false,
      catch_at_age = false,
      fleets = {
        {
          name = "net",
          share = 0.6,
          selectivity = 1,
          retention = 0.75,
          landings_at_age = sample,
          discards_at_age = sample,
        },
        { name = "line", share = 0.4, selectivity = sampled.selectivity, landings_at_age = sample },
      },
    }
    support.close(500, readings(model, catch_weight)[1], 1e-7)
    support.close(
      75,
      readings(model, function(data)
        return weighed(data.fleets[1].discards_numbers[2021])
      end)[1],
      1e-7
    )
  end)

  it("has the variances of the multinomial and the Dirichlet-multinomial", function()
    for effective, at_age in pairs {
      [10] = { error = "multinomial", sample_size = 10 },
      [5000] = { error = "multinomial", sample_size = 5000 },
      [20] = { error = "dirichlet_multinomial", sample_size = 400, effective_size = 20 },
    } do
      at_age.proportions = true
      local mean, variance = moments(readings(brief(at_age), third_age, { replicates = 1000 }))
      assert.near(0.2, mean, 4 * math.sqrt(0.16 / effective / 1000))
      assert.near(1, variance / (0.16 / effective), 0.2)
    end
  end)

  it("correlates lognormal errors between ages", function()
    local function contrast(data)
      local row = data.surveys[1].numbers[2021]
      return 10 + math.log(row[3] / 200) - math.log(row[1] / 500)
    end
    local covariance = { { 0.09, 0.072, 0.0576 }, { 0.072, 0.09, 0.072 }, { 0.0576, 0.072, 0.09 } }
    local by_sd = readings(brief { sd = 0.3, age_correlation = 0.8 }, contrast, { replicates = 1000 })
    local mean, variance = moments(by_sd)
    assert.near(10, mean, 0.035)
    assert.near(1, variance / (2 * 0.09 * (1 - 0.64)), 0.2)
    support.close(by_sd[2], readings(brief { covariance = covariance }, contrast)[2], 1e-12)
  end)

  it("is the same for any threads, from a saved model, and in an ensemble", function()
    local model, path = sampled.model(0.2), support.folder() .. "/model.json"
    local first = readings(model, third_age, { replicates = 35, threads = 1 })
    model:save(path)
    assert.same(first, readings(shoal.model.load(path), third_age, { replicates = 35, threads = 3 }))
    local mixed = readings(shoal.model.ensemble { members = { model, exact } }, third_age, { replicates = 4 })
    assert.same({ first[3], readings(exact, third_age)[2] }, { mixed[3], mixed[4] })
  end)

  it("gives each member of an ensemble its own past", function()
    local other = exact:with { history = { catch = { [2019] = 7, [2020] = 8 } } }
    local found = readings(shoal.model.ensemble { members = { exact, other } }, function(data)
      return data.catch[2020]
    end)
    assert.same({ exact.history.catch[2020], 8 }, found)
  end)

  it("gives advice the real data, up to the lag", function()
    local procedure = shoal.procedure {
      name = "last year",
      lag = 2,
      rule = function(now)
        return now:data().last_year
      end,
    }
    assert.equal(2018, shoal.advise({ procedure = procedure, year = 2020, tac = 1, data = sampled.data(0) }).tac)
    support.fails(function()
      shoal.advise { procedure = procedure, year = 2020, tac = 1 }
    end, "need `data`")
  end)

  it("names what is wrong with a sample", function()
    for expected, at_age in pairs {
      ["needs either sd or covariance"] = {},
      ["is needed for error"] = { error = "multinomial" },
      ["does not apply to error"] = { sd = 0.1, sample_size = 10 },
      ["cannot be above sample_size"] = { error = "dirichlet_multinomial", sample_size = 10, effective_size = 11 },
      ["the model's ages are"] = { sd = 0.1, ages = "1-9" },
    } do
      support.fails(function()
        brief(at_age)
      end, "at_age", expected)
    end
  end)
end)
