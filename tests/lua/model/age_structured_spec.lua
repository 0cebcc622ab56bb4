local acceptance = require "support.acceptance"
local designs = require "support.designs"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local exp, tiny, close = math.exp, stocks.tiny, support.close
local pope = tiny:with { fishing = "pope" }

-- series(key) also has "numbers:1" to "numbers:3".
local function run(model, catch, settings)
  local statistics = tables.map({ 1, 2, 3 }, function(age)
    return shoal.statistic.value { name = "n" .. age, of = "numbers", ages = age, year = 2025 }
  end)
  return designs.run(model, designs.constant(catch), tables.merge({ statistics = statistics }, settings))
end

describe("the acceptance script", function()
  it("gives its expected table", function()
    acceptance.check("age_structured")
  end)

  it("has its expected reference points, to the digits given", function()
    local source = support.read("tests/acceptance/age_structured.lua"):match("^(.-)local gap")
    local points = load(source .. " return base")():reference_points { ages = "5-9" }
    local whole = load(source .. " return base")():reference_points()
    assert.near(113570, whole.unfished.recruitment, 5)
    assert.near(26474, points.msy.catch, 0.5)
    assert.near(0.336, points.msy.fishing_mortality, 0.0005)
    close(117800, points.msy.biomass, 0.001)
    close(168200, whole.msy.spawning_biomass, 0.001)
  end)
end)

describe("Fmsy", function()
  -- Age 1 is fished and age 2 spawns, so a recruit yields f and leaves 1 - f spawners.
  local function fmsy(recruitment, max_f)
    local model = shoal.model.age_structured {
      start_year = 2025,
      ages = "1-2",
      plus_group = false,
      fishing = "pope",
      max_f = max_f,
      numbers = 1,
      natural_mortality = 0,
      maturity = { 0, 1 },
      weight_start = 1,
      weight_mid = 1,
      selectivity = { 1, 0 },
      recruitment = recruitment,
      tac = { [2024] = 1 },
      history = { spawning_biomass = { [2024] = 1 } },
    }
    local msy = model:reference_points().msy
    return msy.fishing_mortality, msy.catch
  end
  local curve = shoal.recruitment.beverton_holt { alpha = 1000, beta = 90, sigma = 0 }

  it("is 1 - sqrt(beta / alpha) for a Beverton-Holt curve, built in or written in Lua", function()
    local function recruits(spawners)
      return 1000 * spawners / (90 + spawners)
    end
    for _, recruitment in ipairs { curve, shoal.recruitment.custom { recruits = recruits, sigma = 0 } } do
      local f, catch = fmsy(recruitment)
      close(0.7, f, 1e-7)
      close(0.7 * (1000 - 90 / 0.3), catch, 1e-12)
    end
  end)

  it("stays on the safe side of a collapse", function()
    local function all_or_none(spawners)
      return spawners >= 400 and 1000 or 0
    end
    local step = shoal.recruitment.custom { recruits = all_or_none, sigma = 0 }
    for _, recruitment in ipairs { shoal.recruitment.hockey_stick { plateau = 1000, breakpoint = 400, sigma = 0 }, step } do
      local f, catch = fmsy(recruitment)
      close(0.6, f, 1e-7)
      close(600, catch, 1e-7)
    end
  end)

  it("is found close to the collapse of a depensatory stock", function()
    local function recruits(spawners)
      return 1000 * spawners ^ 2 / (480 ^ 2 + spawners ^ 2)
    end
    -- At rest f = 1 - S / R(S), so the yield is R(S) - S, and the slope of R is 1 at its peak.
    local f, catch = fmsy(shoal.recruitment.custom { recruits = recruits, sigma = 0 })
    local spawners = catch * (1 - f) / f
    close(recruits(spawners) - spawners, catch, 1e-12)
    close(1, 2 * 1000 * 480 ^ 2 * spawners / (480 ^ 2 + spawners ^ 2) ^ 2, 1e-6)
  end)

  it("is max_f only while the yield still rises there", function()
    assert.equal(0.69, (fmsy(curve, 0.69)))
    close(0.7, fmsy(curve, 0.701), 1e-7)
  end)

  it("is searched for again when anything that it depends on changes", function()
    local variations = {
      { natural_mortality = 0.3 },
      { weight_start = { 0.5, 1, 2 } },
      { weight_mid = { 1, 2, 5 } },
      { maturity = { 0, 1, 1 } },
      { selectivity = { 0.1, 1, 1 } },
      { plus_group = false },
      { fishing = "pope" },
      { recruitment = tiny.recruitment:with { beta = 500 } },
    }
    local base = tiny:reference_points().msy.fishing_mortality
    for _, variation in ipairs(variations) do
      assert.is_true(math.abs(tiny:with(variation):reference_points().msy.fishing_mortality - base) > 1e-3)
    end
  end)
end)

describe("Baranov fishing", function()
  local function caught(f)
    local total = 0
    for _, age in ipairs { { 1000, 0.4, 0.2 }, { 1000, 0.2, 1 }, { 800, 0.2, 0.5 } } do -- biomass, M, S
      local z = age[2] + age[3] * f
      total = total + age[1] * age[3] * f / z * (1 - exp(-z))
    end
    return total
  end

  it("finds the F that gives the catch, and ages the stock with it", function()
    for _, f in ipairs { 1e-6, 0.3, 4.9 } do
      local series = run(tiny, caught(f))
      close(f, series("fishing_mortality")[2025], 1e-10)
      close(1000 * exp(-0.4 - 0.2 * f), series("numbers:2")[2026], 1e-10)
      close(500 * exp(-0.2 - f) + 200 * exp(-0.2 - f / 2), series("numbers:3")[2026], 1e-10)
    end
    close(500 * exp(-0.2), run(tiny:with { plus_group = false }, 0)("numbers:3")[2026], 1e-14)
  end)

  it("stops at max_f and counts the shortfall", function()
    local series, results = run(tiny:with { max_f = 2 }, 1e9, { last_year = 2025 })
    assert.equal(2, series("fishing_mortality")[2025])
    close(caught(2), series("catch")[2025], 1e-12)
    assert.equal(3, results:events("base", "constant catch").shortfall)
  end)

  it("times surveys by exp(-Z month / 12)", function()
    for _, month in ipairs { 0, 3, 5.5, 7, 11, 12 } do
      local surveys =
        { { name = "s", month = month, q = 2, sigma = 0, selectivity = { 1, 0.5, 0 }, weight = { 3, 5, 7 } } }
      local expected = 2 * (3000 * exp(-0.46 * month / 12) + 1250 * exp(-0.5 * month / 12))
      close(expected, run(tiny:with { surveys = surveys }, caught(0.3))("survey:s")[2025], 1e-11)
    end
  end)
end)

describe("Pope's approximation", function()
  local mid = { 1000 * exp(-0.2), 1000 * exp(-0.1), 800 * exp(-0.1) } -- biomass at mid-year
  local selected, all = 0.2 * mid[1] + mid[2] + 0.5 * mid[3], mid[1] + mid[2] + mid[3]

  it("takes the catch at mid-year, and times surveys to match", function()
    local surveys = { { name = "s", month = 9, q = 1, sigma = 0, selectivity = { 1, 0, 0 }, of = "numbers" } }
    local series = run(pope:with { surveys = surveys }, 0.3 * selected)
    close(0.3, series("fishing_mortality")[2025], 1e-14)
    close(1000 * exp(-0.4) * 0.94, series("numbers:2")[2026], 1e-14)
    close(1000 * exp(-0.3) * (1 - 0.06 * 0.75), series("survey:s")[2025], 1e-14)
  end)

  it("blends the selectivity beyond 0.95, and then cuts the catch", function()
    local halfway = 0.95 * (selected + all) / 2 -- g = 0.5
    local series = run(pope, halfway)
    assert.equal(halfway, series("catch")[2025])
    close(1000 * exp(-0.4) * (1 - 0.95 * 0.6), series("numbers:2")[2026], 1e-13)
    series = run(pope, 1e9)
    close(0.95 * all, series("catch")[2025], 1e-14)
    close(1000 * exp(-0.4) * 0.05, series("numbers:2")[2026], 1e-13)
    close(0.95 * selected, run(pope:with { blend_selectivity = false }, 1e9)("catch")[2025], 1e-14)
  end)
end)

describe("recruitment", function()
  local spawners = 0.5 * 1.5 * 500 + 3 * 200

  it("follows each curve", function()
    local curves = {
      { 1200 * spawners / (300 + spawners), tiny.recruitment },
      { 800, tiny.recruitment:with { cap = 800 } },
      { 900 * spawners / 2000, shoal.recruitment.hockey_stick { plateau = 900, breakpoint = 2000, sigma = 0 } },
      { 3 * spawners * exp(-0.001 * spawners), shoal.recruitment.ricker { alpha = 3, beta = 0.001, sigma = 0 } },
    }
    local function own(parents, year)
      return parents ^ 0.5 + year
    end
    table.insert(curves, { spawners ^ 0.5 + 2026, shoal.recruitment.custom { recruits = own, sigma = 0 } })
    for _, curve in ipairs(curves) do
      close(curve[1], run(tiny:with { recruitment = curve[2] }, 0)("recruitment")[2026], 1e-14)
    end
  end)

  it("comes from the spawners `lag` years before", function()
    local late = tiny.recruitment:with { lag = 3 }
    local series =
      run(tiny:with { recruitment = late, history = { spawning_biomass = { [2023] = 100, [2024] = 300 } } }, 0)
    assert.same({ 1000, 300, 600 }, { table.unpack(series("recruitment"), 2025, 2027) })
    close(1200 * spawners / (300 + spawners), series("recruitment")[2028], 1e-14)
    support.fails(function()
      tiny:with { recruitment = late }
    end, "history needs the spawning_biomass or the numbers of 2023")
    series = run(tiny:with { recruitment = late:with { lag = 0 } }, 0)
    close(1200 / (300 / series("spawning_biomass")[2026] + 1), series("recruitment")[2026], 1e-14)
  end)

  it("stops when a Lua curve gives no number", function()
    local function broken(_, year)
      return year < 2028 and 5 or nil
    end
    support.fails(function()
      run(tiny:with { recruitment = shoal.recruitment.custom { recruits = broken, sigma = 0 } }, 0)
    end, "age_structured_spec.lua:", "recruitment function returned nil", "replicate 1, year 2028")
  end)
end)

describe("the starting numbers", function()
  local function log_errors(numbers_error)
    local series, results = run(tiny:with { numbers_error = numbers_error }, 0, { replicates = 4000, last_year = 2025 })
    return tables.map({ 1000, 500, 200 }, function(number, age)
      return tables.map(designs.across(series, results, "numbers:" .. age, 2025), function(drawn)
        return math.log(drawn / number)
      end)
    end)
  end

  it("have errors on the chosen ages", function()
    local errors = log_errors { sd = { 0.2, 0.4 }, ages = "1-2" }
    close(0.16, designs.covariance(errors[2], errors[2]), 4 * (2 / 4000) ^ 0.5)
    assert.near(0, designs.mean(errors[2]), 4 * 0.4 / 4000 ^ 0.5)
    assert.equal(0, designs.covariance(errors[3], errors[3]))
  end)

  it("follow a covariance matrix, even a singular one", function()
    local covariance = { { 0.04, 0.04, -0.03 }, { 0.04, 0.04, -0.03 }, { -0.03, -0.03, 0.09 } }
    local errors = log_errors { covariance = covariance }
    for row = 1, 3 do
      for column = 1, 3 do
        assert.near(
          covariance[row][column],
          designs.covariance(errors[row], errors[column]),
          4 * 0.09 * (2 / 4000) ^ 0.5
        )
      end
    end
  end)
end)

describe("values by year", function()
  it("last until the next listed year, and give the history its series", function()
    local model = tiny:with {
      weight_mid = { [2020] = { 1, 1, 1 }, [2024] = 2, [2027] = { 0, 0, 10 } },
      history = {
        numbers = { [2019] = 5, [2023] = { 1, 2, 3 }, [2024] = 7 },
        fishing_mortality = { [2023] = { 0.1, 0.5, 0.25 } },
      },
    }
    local series = run(model, 0)
    assert.equal(3400, series("biomass")[2025])
    close(10 * series("numbers:3")[2030], series("biomass")[2030], 1e-15)
    assert.same({ [2023] = 5, [2024] = 28 }, model:past { of = "biomass", ages = "2+" })
    assert.same({ [2023] = 0.5 }, model:past { of = "fishing_mortality" })
  end)
end)

describe("a mistake in the model", function()
  for message, fields in pairs {
    ["maturity has 2 values, but there are 3 ages (1-3)"] = { maturity = { 0, 1 } },
    ["maturity.age 3 must be a number from 0 to 1, not 1.5"] = { maturity = { 0, 1, 1.5 } },
    ["has a value for age 0, but the ages are 1-3"] = { numbers = { [0] = 1, 2, 3 } },
    ["needs values for 2025, but they start in 2030"] = { natural_mortality = { [2030] = 0.2 } },
    ["consecutive ages"] = { ages = { 1, 3, 4 } },
    ["0 in the plus group"] = { natural_mortality = 0 },
    ["not positive semi-definite at age 2"] = { numbers_error = { ages = "1-2", covariance = { { 1, 2 }, { 2, 1 } } } },
    ["max_f must be a number at most 1"] = { fishing = "pope", max_f = 5 },
  } do
    it("says: " .. message, function()
      support.fails(function()
        tiny:with(fields)
      end, "age_structured_spec.lua:", message)
    end)
  end
end)
