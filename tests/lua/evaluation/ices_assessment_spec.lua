local sampled = require "support.sampled"
local shoal = require "shoal"
local support = require "support"

local methods = { "state_space", "catch_at_age", "vpa", "xsa" }
local library = shoal.procedures.ices_assessment

-- Shrinkage pulls an XSA towards the earlier F, however exact its data are.
local function fit_of(method, error)
  local free =
    { selectivity = { form = "free" }, composition_sigma = "pooled", min_index_sigma = 0.01, catch_sigma = 0.01 }
  local settings = method == "catch_at_age" and free or method == "xsa" and { f_shrinkage = false } or {}
  settings.data = sampled.data(error)
  return shoal.assessment[method](settings)
end

local function rule_of(fit, parameters)
  return library
    :with({ parameters = { assessment = fit, f_target = 0.3, b_trigger = 0 } })
    :with { parameters = parameters }
end

local function run(model, procedure, of, replicates)
  return shoal.evaluate {
    trials = { model:with { name = "base" } },
    procedures = { procedure:with { name = "rule" } },
    last_year = 2027,
    replicates = replicates or 2,
    statistics = { shoal.statistic.value { name = "last", of = of, year = 2027 } },
  }
end

local function last_values(...)
  return run(...):values("base", "rule", "last")
end

describe("the ICES rule with an assessment", function()
  for _, method in ipairs(methods) do
    it("follows the true stock when " .. method .. " has nearly exact data", function()
      local model, fit = sampled.model(0.02), fit_of(method, 0.02)
      local shortcut = shoal.procedures.ices_advice:with { parameters = { f_target = 0.3, b_trigger = 0, sigma = 0 } }
      local ideal = last_values(model, shortcut, "tac")
      for replicate, tac in ipairs(last_values(model, rule_of(fit, {}), "tac")) do
        support.close(ideal[replicate], tac, 0.05, method)
      end
    end)

    it("runs " .. method .. " on its own model, with the data at age that it passes on", function()
      local fit = fit_of(method, 0.1)
      for _, f in
        ipairs(last_values(fit:model { members = method == "state_space" and 2 or nil }, rule_of(fit, {}), "mean_f"))
      do
        assert.near(0.3, f, 0.12)
      end
    end)
  end

  local fit, model = fit_of("state_space", 0.2), sampled.model(0.2)

  it("advises as the full fit to the same data does", function()
    local data = sampled.data(0.25)
    local asked = { procedure = rule_of(fit, {}), year = 2022, tac = 700 }
    local advice = shoal.advise { procedure = asked.procedure, year = 2022, tac = 700, data = data }
    asked.stock = fit:with { data = data }
    support.close(shoal.advise(asked).tac, advice.tac, 0.002)
    assert.equal("Advice: Ftarget", advice.options[1].name)
    support.close(0.3, advice.options[1].mean_f, 1e-6)
  end)

  it("is misled by the M that it is told to assume", function()
    local right, wrong =
      last_values(model, rule_of(fit, {}), "mean_f"),
      last_values(model, rule_of(fit, { natural_mortality = 0.5 }), "mean_f")
    assert.is_true(wrong[1] > right[1] and wrong[2] > right[2])
  end)

  it("forecasts landings if the TAC counts those", function()
    local fleet = { name = "net", share = 1, selectivity = sampled.selectivity, retention = 0.5 }
    local halves, totals = {}, {}
    for year, row in pairs(sampled.model(0.02).catch_at_age.past) do
      halves[year], totals[year] = {}, model.history.catch[year] / 2
      for age, number in pairs(row) do
        halves[year][age] = number / 2
      end
    end
    fleet.landings_at_age, fleet.discards_at_age = { past = halves, sd = 0.02 }, { past = halves, sd = 0.02 }
    local whole = sampled.model(0.02)
    local split = whole:with {
      selectivity = false,
      catch_at_age = false,
      fleets = { fleet },
      tac_counts = "landings",
      tac = { [2020] = totals[2020] },
      history = { fleets = { net = { landings = totals, discards = totals } } },
    }
    support.close(
      last_values(whole, rule_of(fit, {}), "tac")[1] / 2,
      last_values(split, rule_of(fit, { tac_counts = "landings" }), "tac")[1],
      0.05
    )
    support.fails(function()
      run(split, rule_of(fit, {}), "tac")
    end, 'needs tac_counts = "landings"')
  end)

  it("refuses a model or an assessment that cannot serve", function()
    support.fails(function()
      run(model:with { catch_at_age = false }, rule_of(fit, {}), "tac")
    end, "has no catch_at_age")
    support.fails(function()
      run(model:with { surveys = { trawl = false } }, rule_of(fit, {}), "tac")
    end, "has no survey")
  end)
end)

local script = [[
local shoal, sampled = require "shoal", dofile(%q)
local fit = shoal.assessment.%s { data = sampled.data(0.2) }
local rule = shoal.procedures.ices_assessment:with { parameters = { assessment = fit, f_target = 0.3, b_trigger = 1500 } }
local model = sampled.model(0.2)
%s
local results = shoal.evaluate {
  trials = { model }, procedures = { rule }, last_year = 2026, replicates = 5,
  statistics = { shoal.statistic.value { name = "last", of = "tac", year = 2026 } },
}
results:print()
for _, tac in ipairs(results:values("base", rule.name, "last")) do print(("%%a"):format(tac)) end
]]

local function run_script(method, more, words)
  local done =
    support.run_script(script:format(support.project .. "/tests/lua/support/sampled.lua", method, more), words)
  assert.equal(0, done.status, done.stderr)
  return done
end

describe("a run with full feedback", function()
  it("gives the same bytes for any threads, also through a closure", function()
    local closure = "model = model:with { changes = { catch = { pick = { 0, 1, 1 } } } }"
    local one = run_script("state_space", closure, { "--threads", "1" })
    assert.equal(one.stdout, run_script("state_space", closure, { "--threads", "3" }).stdout)
  end)

  it("counts failed fits, falls back, keeps every replicate and stays quiet", function()
    local gap = [[
      model = model:with { changes = { catch_at_age = { missing = true, years = 2023 } } }
      rule = rule:with { parameters = { if_failed = 0 } }]]
    local done = run_script("vpa", gap, { "--quiet" })
    support.contains(done.stdout, "failed fits", ("0x0p+0\n"):rep(5))
    assert.equal("", done.stderr)
  end)

  it("counts the warnings of a rule that fits for itself", function()
    local own = [[
      rule = shoal.procedure { name = "own", rule = function(now)
        return now:data():with({ catch = { [1996] = 1, [now.year - 1] = now.tac } }).last_year / 4
      end }]]
    local done = run_script("xsa", own, { "--quiet" })
    support.contains(done.stdout, "with warnings")
    assert.equal("", done.stderr)
  end)
end)
