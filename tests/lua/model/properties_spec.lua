-- What must hold for any stock.
local designs = require "support.designs"
local ranges = require "shoal.internal.base.ranges"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local function for_random_stocks(count, check)
  return function()
    for seed = 1, count do
      math.randomseed(seed)
      check(stocks.random(), "stock " .. seed)
    end
  end
end

local function ages_of(model)
  return ranges.expand(model.ages)
end

-- The model started from one of its equilibria.
local function at_rest(model, point)
  local spawners = {}
  for year = 2020, 2024 do
    spawners[year] = model:reference_points()[point].spawning_biomass
  end
  local function numbers(age)
    return model:reference_points({ ages = age })[point].numbers
  end
  return model:with { numbers = numbers, history = { spawning_biomass = spawners } }
end

local function each_age(model)
  return tables.map(ages_of(model), function(age)
    return shoal.statistic.value { name = "n" .. age, of = "numbers", ages = age, year = 2025 }
  end)
end

local follower =
  designs.follower:with { indicators = { level = shoal.indicator.level { years = 3, reference = 2023 } } }

describe("on random stocks", function()
  it(
    "an unfished stock stays at its unfished level",
    for_random_stocks(25, function(model, label)
      local series = designs.run(at_rest(model, "unfished"), designs.constant(0), { last_year = 2080, replicates = 1 })
      support.close(model.recruitment.unfished_spawners, series("spawning_biomass")[2080], 1e-11, label)
      assert.equal(0, series("catch")[2080])
    end)
  )

  it(
    "fishing at Fmsy settles at the MSY biomass and yield, and no other F yields more",
    for_random_stocks(15, function(model, label)
      local msy = model:reference_points().msy
      local function settle(f) -- a catch that cannot be taken keeps F at its cap
        local most_selected = model.fishing == "pope"
            and math.max(table.unpack(tables.map(ages_of(model), function(age)
              return model.selectivity[age]
            end)))
          or 1
        local capped = at_rest(model, "unfished"):with { max_f = f * most_selected, blend_selectivity = false }
        local series = designs.run(capped, designs.constant(1e15), { last_year = 2525, replicates = 1 })
        return series("catch")[2525], series("biomass")[2525]
      end
      local yield, biomass = settle(msy.fishing_mortality)
      support.close(msy.catch, yield, 1e-6, label)
      support.close(msy.biomass, biomass, 1e-6, label)
      assert(settle(msy.fishing_mortality * 0.97) < yield and settle(msy.fishing_mortality * 1.03) < yield, label)
    end)
  )

  it(
    "the fish that die of fishing weigh what was asked, or the shortfall is counted",
    for_random_stocks(25, function(model, label)
      model = model:with { plus_group = false, numbers_error = { sd = 1 } }
      local ages, asked = ages_of(model), stocks.uniform(100, 8000)
      model = model:with {
        weight_mid = function(age)
          return age == ages[#ages] and 0 or age + 1 -- the survivors of the last age are not seen
        end,
      }
      local settings = { replicates = 33, last_year = 2026, statistics = each_age(model) }
      local series, results = designs.run(model, designs.constant(asked), settings)
      local short = 0
      for replicate = 1, 33 do
        local weighed, catch = 0, series("catch", replicate)
        for age = ages[1], ages[#ages] - 1 do
          local before, after =
            series("numbers:" .. age, replicate)[2025], series("numbers:" .. age + 1, replicate)[2026]
          local m = model.natural_mortality[age]
          local caught = model.fishing == "pope" and before * math.exp(-m / 2) - after * math.exp(m / 2)
            or (before - after) * (1 - m / math.log(before / after))
          weighed = weighed + caught * (age + 1)
        end
        support.close(catch[2025], weighed, 1e-9, label)
        assert(catch[2025] <= asked)
        short = short + (catch[2025] < asked and 1 or 0) + (catch[2026] < asked and 1 or 0)
      end
      assert.equal(short, results:events("base", "constant catch").shortfall)
    end)
  )

  it(
    "nothing is negative or NaN, even in a collapse",
    for_random_stocks(12, function(model, label)
      local noisy = stocks.noisy(model)
      noisy = noisy:with { changes = { recruitment = { set = 0, years = "2040+" } } }
      local statistics = each_age(model)
      local series =
        designs.run(noisy, designs.constant(1e9), { replicates = 5, last_year = 2250, statistics = statistics })
      local keys = tables.map(ages_of(model), function(age)
        return "numbers:" .. age
      end)
      for _, key in ipairs(tables.join(keys, { "catch", "fishing_mortality", "survey:a", "survey:b" })) do
        local values = series(key, 5)
        for year = 2025, 2250 do
          assert(values[year] and values[year] >= 0 and values[year] < math.huge, label .. " " .. key)
        end
      end
      assert(series("biomass")[2250] < 1e-6 * series("biomass")[2025], label)
    end)
  )

  it(
    "an empty trial, and one that scales by 1, equal their base bit for bit",
    for_random_stocks(8, function(model)
      local base = stocks.noisy(model)
      local trials =
        shoal.trials(base, { { name = "empty" }, { name = "one", maturity = { scale = 1 }, catch = { add = 0 } } })
      local _, results = designs.run(base, follower, { trials = { base, trials[1], trials[2] }, replicates = 35 })
      for _, key in ipairs { "biomass", "tac", "survey:b" } do
        assert.same(results:replicate("base", "follower", key, 35), results:replicate("empty", "follower", key, 35))
        assert.same(results:replicate("base", "follower", key, 35), results:replicate("one", "follower", key, 35))
      end
    end)
  )

  it(
    "results do not depend on a survey's units",
    for_random_stocks(8, function(model, label)
      local base = stocks.noisy(model)
      local a =
        tables.merge(base.surveys[1], { q = 0.01 * 1234.5, past = { [2023] = 4 * 1234.5, [2024] = 5 * 1234.5 } })
      local first, second =
        designs.run(base, follower), designs.run(base:with { surveys = { a, base.surveys[2] } }, follower)
      assert.not_equal(first("tac")[2030], first("tac", 2)[2030])
      for year = 2025, 2034 do
        support.close(first("tac")[year], second("tac")[year], 1e-10, label)
      end
    end)
  )

  it(
    "a rule cannot see data newer than its lag",
    for_random_stocks(8, function(model, label)
      local base, lag = stocks.noisy(model), math.random(1, 2)
      local watcher = follower:with {
        lag = lag,
        limits = false,
        rule = function(now)
          local index = now:index("a")
          return 50 + now.level + now.slope ^ 2 + index[tables.keys(index)[#tables.keys(index)]]
        end,
        tac = { [2025] = 50, [2026] = 50 },
      }
      local shock = { scale = 3, years = "2030+" }
      local shocked = base:with { changes = { surveys = { a = shock, b = shock } } }
      local first, second = designs.run(base, watcher)("tac"), designs.run(shocked, watcher)("tac")
      assert.same({ table.unpack(first, 2025, 2029 + lag) }, { table.unpack(second, 2025, 2029 + lag) }, label)
      assert.not_equal(first[2030 + lag], second[2030 + lag], label)
    end)
  )
end)
