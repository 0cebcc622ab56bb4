-- The perceived stock and the ICES advice rule, in the loop and as real advice.
local designs = require "support.designs"
local forecasts = require "support.forecasts"
local quiet = require "support.quiet"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

before_each(function()
  quiet.start()
  math.randomseed(13)
end)
after_each(quiet.stop)

local function rule(parameters, lag)
  parameters = tables.merge({ f_target = 0.3, b_trigger = 0, sigma = 0 }, parameters)
  return shoal.procedures.ices_advice:with { parameters = parameters, lag = lag }
end

local function run(model, procedure, replicates)
  local design = { trials = { model }, procedures = { procedure }, last_year = 2036, record = { { of = "mean_f" } } }
  return shoal.evaluate(tables.merge(design, { replicates = replicates or 2 }))
end

local function series(results, of, replicate)
  return results:replicate(results.trials[1], results.procedures[1], of, replicate or 1)
end

local function tacs_in(year, results, replicates)
  return tables.map(tables.sequence(1, replicates), function(replicate)
    return series(results, "tac", replicate)[year]
  end)
end

local function random(control, changes)
  return shoal.model.age_structured(tables.merge(forecasts.random(control), changes))
end

describe("with no error, the ICES advice rule", function()
  it("realises its target F, less below the trigger, for any fleets, spawning time and lag", function()
    local reduced = 0
    for case = 1, 24 do
      local model, target = random(({ "share", "effort" })[case % 3]), 0.15 + 0.4 * math.random()
      local trigger = 6000 * math.random()
      local results = run(model, rule({ f_target = target, b_trigger = trigger }, case % 4))
      local f, spawners = series(results, "mean_f"), series(results, "spawning_biomass")
      for year = 2027, 2036 do
        support.close(target * math.min(1, spawners[year] / trigger), f[year], 1e-7, case .. " in " .. year)
        reduced = reduced + (spawners[year] < trigger and 1 or 0)
      end
    end
    assert(reduced > 40 and reduced < 200)
  end)

  it("does so for each member of an ensemble", function()
    local model = random("share")
    local other = model:with { natural_mortality = 0.6, numbers = 1000, weight_start = 2 }
    local results = run(shoal.model.ensemble { members = { model, other } }, rule(), 4)
    for replicate = 1, 4 do
      support.close(0.3, series(results, "mean_f", replicate)[2027], 1e-7)
    end
  end)

  it("sees a change only when its lag allows, and wholly after its recent years", function()
    local model = random()
    local trial = shoal.trials(model, { { name = "heavier", weight_mid = { scale = 2, years = "2030+" } } })[1]
    local results = run(trial, rule())
    local tacs, unchanged = series(results, "tac"), series(run(model, rule()), "tac")
    assert.equal(unchanged[2031], tacs[2031])
    assert(tacs[2032] > 1.2 * unchanged[2032])
    support.close(0.3, series(results, "mean_f")[2034], 1e-7)
  end)

  it("gives the same TAC as real advice, with the catch options", function()
    local model, procedure = random("share", { tac = { [2025] = 200 } }), rule { b_trigger = 1e5, b_lim = 100 }
    local options = { { name = "mine", mean_f = 0.1 } }
    local advice = shoal.advise {
      procedure = procedure:with { parameters = { sigma = 0.5 } },
      stock = model,
      year = 2026,
      tac = 200,
      options = options,
    }
    assert.equal(series(run(model, procedure), "tac")[2026], advice.tac)
    support.close(advice.tac, advice.options[1].tac, 1e-9)
    support.close(advice.tac / 200 - 1, advice.options[1].tac_change, 1e-9)
    support.close(0.1, advice.options[#advice.options].mean_f, 1e-9)
    support.fails(function()
      shoal.advise { procedure = procedure, stock = model, year = 2027, tac = 200 }
    end, "has data up to 2024", "on data up to 2025")
    support.fails(function()
      shoal.advise { procedure = procedure, year = 2026, tac = 200 }
    end, "stock", "is needed")
  end)

  it("can be tuned", function()
    local f = shoal.statistic.mean { name = "F", of = "mean_f", years = "2027+" }
    local design =
      { trials = { random("effort") }, procedures = { rule() }, statistics = { f }, last_year = 2032, replicates = 2 }
    local tuned = shoal.tune(design, { parameter = "f_target", between = { 0.1, 0.6 }, statistic = "F", target = 0.22 })
    support.close(0.22, tuned.parameters.f_target, 1e-3)
  end)

  it("closes a collapsed fishery, and reopens it whatever the constraint", function()
    local model = random(nil, { numbers = 1, tac = { [2025] = 0 } })
    local results = run(model, rule { b_trigger = 1500, b_lim = 1500, up = 0.2, down = 0.2, recruitment_years = 1 })
    assert.equal(0, series(results, "tac")[2026])
    assert(series(results, "tac")[2036] > 100)
  end)
end)

describe("shoal.ices_tac", function()
  it("constrains the TAC only above the trigger, and puts Blim first", function()
    local model = random(nil, { before_spawning = { fishing = 0, natural = 0 } })
    local stock = shoal.assessed_stock { from = model, year = 2026 }
    local free, _, spawners, later = stock:option("mean_f", 0.3)
    local function check(parameters, tac, basis, from)
      local got, _, why =
        shoal.ices_tac(from or stock, tables.merge({ f_target = 0.3, b_trigger = spawners }, parameters))
      support.close(tac, got, 1e-8)
      assert.equal(basis, why)
    end
    assert(free > 250)
    check({}, free, "target")
    check({ up = 0.25 }, 250, "constraint")
    check({ f_target = 0.001, down = 0.2 }, 160, "constraint")
    check({ up = 0.01, b_trigger = 1.2 * spawners }, stock:option("mean_f", 0.25), "reduced")
    local before = stock.intermediate[2025].spawning_biomass
    check({ b_trigger = 2 * before, trigger_year = "intermediate" }, stock:option("mean_f", 0.15), "reduced")
    local half, _, _, limit = stock:option("mean_f", 0.15)
    assert(limit > later)
    check({ b_trigger = 0, b_lim = limit }, half, "b_lim")
    check({ b_trigger = 0, b_lim = 1e9, down = 0.1 }, 0, "b_lim")
    check({ b_trigger = 0, b_lim = 1e9, below_b_lim = "ignore" }, free, "target")
    check({ b_trigger = 0, b_lim = 1.01 * spawners, below_b_lim = "close" }, 0, "b_lim")
    check(
      { up = 0.1, f_target = 0.2, b_trigger = 0 },
      shoal.assessed_stock({ from = model, year = 2026, tac = { [2025] = 0 } }):option("mean_f", 0.2),
      "target",
      shoal.assessed_stock { from = model, year = 2026, tac = { [2025] = 0 } }
    )
    support.fails(function()
      shoal.ices_tac(stock, { f_target = 0.3, b_trigger = 1, blim = 1 })
    end, "blim")
  end)
end)

describe("a perceived stock", function()
  it("has the errors that the procedure declares", function()
    local model = random(nil, { tac = { [2025] = 0, [2026] = 0 } })
    local perceives = { sigma = 0.3, rho = 0.6, age_correlation = 0.5, bias = 0.2 }
    local function errors(age, year)
      local procedure = forecasts.numbers_seen:with { parameters = { age = age } }
      local exact, results =
        series(run(model, procedure), "tac")[year], run(model, procedure:with { perceives = perceives }, 2000)
      return tables.map(tacs_in(year, results, 2000), function(tac)
        return math.log(tac / exact)
      end)
    end
    local first = errors(2, 2030)
    assert.near(math.log(1.2), designs.mean(first), 0.027) -- each within 4 standard errors
    assert.near(0.09, designs.covariance(first, first), 0.012)
    assert.near(0.09 * 0.6, designs.covariance(first, errors(2, 2031)), 0.01)
    assert.near(0.09 * 0.25, designs.covariance(first, errors(4, 2030)), 0.009)
  end)

  it("has an F that errs the other way, or on its own", function()
    local model = random(nil, { mean_f_ages = "2" })
    local function seen(f, perceives)
      local procedure = forecasts.numbers_seen:with { parameters = { f = f }, perceives = perceives }
      return tables.map(tacs_in(2027, run(model, procedure, 2000), 2000), function(tac)
        return math.log(tac)
      end)
    end
    local numbers = seen(false, { sigma = 0.3 })
    assert.near(-0.09, designs.covariance(numbers, seen(true, { sigma = 0.3 })), 0.012)
    assert.near(
      0.03,
      designs.covariance(numbers, seen(true, { sigma = 0.3, f_sigma = 0.2, f_correlation = 0.5 })),
      0.006
    )
  end)

  it("gives the same files for any threads and vector width, and advice that can be verified", function()
    local script = support.file("run.lua", support.read("tests/bench/ices_advice.lua") .. [[
      results:save { report = false, replicates = true }
      local rule = shoal.procedures.ices_advice:with { parameters = parameters }
      shoal.advise({ procedure = rule, stock = stock, year = 2026, tac = 17000 }):save()
    ]])
    local first, second = support.folder(), support.folder()
    support.shoal { "run", script, "--replicates", 70, "--threads", 3, "--out", first, "--", "fleets" }
    support.shoal(
      { "run", script, "--replicates", 70, "--threads", 1, "--out", second, "--", "fleets" },
      { prefix = "SHOAL_SIMD=scalar" }
    )
    for _, name in ipairs { "/replicates.csv", "/advice/catch_options.csv" } do
      assert(support.read(first .. name) == support.read(second .. name), name)
    end
    support.contains(support.read(first .. "/advice/catch_options.csv"), "Advice: ", "SSB(2027) = Blim")
    support.contains(support.shoal({ "verify", first .. "/advice" }).stdout, "Verified")
  end)

  it("must be declared, cannot be kept, and needs the past that it starts from", function()
    local function fails(model, procedure, ...)
      support.fails(function()
        run(model, procedure)
      end, ...)
    end
    fails(random(), forecasts.hoarder, "perceived for 2027 is gone by 2028")
    fails(random(), forecasts.hoarder:with { perceives = false }, "perceives = {")
    fails(random(nil, { tac = { [2024] = 1 } }), rule(), "history.numbers of 2024")
    support.fails(function()
      designs.run(designs.stock, rule())
    end, "age-structured")
  end)
end)
