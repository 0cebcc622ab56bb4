-- Assessments, and their models, on data with gaps, placeholders and closures, and with defaults that do not suit.
local context = require "shoal.internal.base.context"
local estimate = require "shoal.internal.model.recruitment.estimate"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local assess, close, exp = shoal.assessment, support.close, math.exp
local weight, selectivity = { 0.2, 0.5, 0.9, 1.3, 1.7, 2.2 }, { 0.1, 0.5, 1, 1, 1, 1 }

-- Ages 1-6+ in 1991-2020, observed without error. Returns the fields of the stock data, and the truth.
local function simulate(options)
  options = options or {}
  local truth, caught, seen = { numbers = {}, f = {}, index = {}, catch = {} }, {}, {}
  local level, alive = options.level or 0.35, {}
  for age = 1, 6 do
    alive[age] = 1e4 * exp(-(0.2 + level) * (age - 1)) / (age == 6 and 1 - exp(-0.2 - level) or 1)
  end
  for year = 1991, 2020 do
    local older = { 1e4 * exp((options.swing or 0.5) * math.sin(year * year)), 0, 0, 0, 0, 0 }
    truth.numbers[year], truth.f[year], truth.index[year], truth.catch[year] = alive, {}, 0, 0
    caught[year], seen[year] = {}, {}
    for age = 1, 6 do
      local f = ((options.f or {})[year] or level + 0.15 * math.sin(year / 4)) * selectivity[age]
      truth.f[year][age], caught[year][age] = f, alive[age] * f / (f + 0.2) * (1 - exp(-f - 0.2))
      seen[year][age] = 0.01 * alive[age] * exp(-(f + 0.2) / 2)
      truth.index[year] = truth.index[year] + seen[year][age] * weight[age]
      truth.catch[year] = truth.catch[year] + caught[year][age] * weight[age]
      older[math.min(age + 1, 6)] = older[math.min(age + 1, 6)] + alive[age] * exp(-f - 0.2)
    end
    alive = older
  end
  local fields = { ages = "1-6", natural_mortality = 0.2, maturity = { 0, 0.3, 0.8, 1, 1, 1 }, catch_numbers = caught }
  fields.weight_start, fields.weight_mid = weight, weight
  fields.surveys = { { name = "trawl", month = 6, of = "biomass", numbers = seen, plus_group = true } }
  return fields, truth
end

local function catch_at_age(fields, settings)
  return assess.catch_at_age(tables.merge({ data = shoal.stock_data(fields), initial = { age_sd = 1 } }, settings))
end

local function vpa(fields, settings)
  local defaults = { data = shoal.stock_data(fields), surveys = { trawl = { sigma = 0.1 } }, oldest_f_ages = "3-4" }
  return assess.vpa(tables.merge(defaults, settings))
end

local function from_tables(fields, truth, settings)
  local given = { data = shoal.stock_data(fields), numbers = truth.numbers, fishing_mortality = truth.f }
  return assess.from_tables(tables.merge(given, settings))
end

local function warnings_of(action)
  context.warnings = {}
  action()
  return table.concat(context.warnings, "\n")
end

local function model_warnings(fit, changes)
  return warnings_of(function()
    fit:model(changes)
  end)
end

context.holds_warnings = true

describe("a survey that lacks an age in some years", function()
  local fields, truth = simulate()
  for year = 1992, 2020, 2 do
    fields.surveys[1].numbers[year][year // 2 % 6 + 1] = nil
  end
  local function has_whole_index(fit, tolerance)
    local past = fit:model().surveys[1].past
    for year, index in pairs(truth.index) do
      close(index, past[year], tolerance, year)
    end
  end

  it("keeps those years in a catch-at-age fit and its model, with no fall in the index", function()
    local fit = catch_at_age(fields)
    assert.equal(30, #tables.keys(tables.merge(fit.index_fit.trawl.observed)))
    has_whole_index(fit, 0.02)
  end)

  it("keeps them in the model of a VPA or of tables", function()
    has_whole_index(vpa(fields), 1e-4)
    has_whole_index(from_tables(fields, truth), 1e-9)
  end)

  it("keeps them when its total is fitted", function()
    local rows = from_tables(fields, truth, { surveys = { trawl = { selectivity = 1 } } }).indices.trawl
    assert.equal(30, #rows)
    for _, row in ipairs(rows) do
      close(row.observed, row.fitted, 1e-9)
    end
  end)
end)

describe("a placeholder among the weights", function()
  local fields, truth = simulate()
  fields.weight_mid = {}
  for year = 1991, 2020 do
    fields.weight_mid[year] = tables.merge(weight, { [6] = ({ [2005] = 0, [2018] = 2, [2019] = 3, [2020] = 0 })[year] })
  end
  fields.weight_start, fields.catch = fields.weight_mid, truth.catch

  it("enters neither the future's mean, nor a year that may be resampled, nor an index", function()
    for _, fit in ipairs { from_tables(fields, truth), vpa(fields), catch_at_age(fields) } do
      local model = fit:model()
      for _, name in ipairs { "weight_mid", "weight_start" } do
        close(2.5, model[name][2021][6], 1e-12)
        close(2.2, model[name][2005][6], 1e-12)
      end
      close(truth.index[2005], model.surveys[1].past[2005], 1e-12)
    end
  end)
end)

describe("a closure", function()
  local function has_true_selectivity(model)
    for year = 2017, 2021 do
      for age, selected in ipairs(selectivity) do
        close(selected, model.selectivity[year][age], 1e-3, year)
      end
    end
  end

  it("does not set the selectivity through a token F", function()
    local fields, truth = simulate { f = { [2019] = 0, [2020] = 0 } }
    truth.f[2020][1] = 1e-6
    has_true_selectivity(from_tables(fields, truth):model())
    fields.catch_numbers[2020][1] = 0.01
    has_true_selectivity(from_tables(fields, truth):model())
  end)

  it("does not set it through a VPA's zero_catch", function()
    local model = vpa(simulate { f = { [2019] = 0 } }, { zero_catch = 0.001 }):model()
    assert.same(tables.merge(model.selectivity[2018]), tables.merge(model.selectivity[2019]))
    assert.is_true(model.selectivity[2021][3] > 0.7)
  end)

  it("is named when a VPA's cohorts rest on zero_catch", function()
    local fields = simulate { f = { [2020] = 0 } }
    local said = warnings_of(function()
      vpa(fields, { zero_catch = 1, oldest_f = 0.3 })
    end)
    support.contains(said, "nothing was caught in 2020", "zero_catch")
  end)
end)

describe("the future selectivity of a past of F at age", function()
  it("peaks at 1 when the years peak at different ages", function()
    local fields, truth = simulate()
    truth.f[2019][3], truth.f[2020][4] = 2 * truth.f[2019][3], 2 * truth.f[2020][4]
    local future = from_tables(fields, truth, { recent_years = 2 }):model().selectivity[2021]
    close(1, future[3], 1e-12)
    close(2 / 3, future[5], 1e-12)
  end)
end)

describe("an autocorrelation", function()
  it("is not weakened by gaps", function()
    math.randomseed(1)
    local residuals, residual = {}, 0
    for year = 1, 20000 do
      residual = 0.7 * residual + math.random() - 0.5
      residuals[year] = year % 3 > 0 and residual or nil
    end
    close(0.7, estimate.rho("autocorrelation", residuals), 0.05)
  end)

  it("stays below 1", function()
    assert.is_true(estimate.rho("autocorrelation", { 1, 1, [4] = 0.01, [6] = 0.01 }) < 1)
  end)
end)

describe("a production fit", function()
  local catch, index, biomass = {}, {}, 1000
  for year = 1991, 2020 do
    catch[year], index[year] = 70 + 50 * math.sin((year - 1991) / 6), biomass * exp(0.05 * math.sin(year * year))
    biomass = biomass + 0.4 * biomass * (1 - biomass / 1000) - catch[year] + 30 * math.sin(year / 2)
  end
  local input = { catch = catch, indices = { { name = "trawl", values = index, sigma = 0.05 } }, starts = 1 }

  it("fades its last process error over the later years", function()
    local fit = assess.production(tables.merge(input, { process_error = { years = "1991-2017", sd = 20 } }))
    close(fit.estimate.process_error[2017] * fit.process_error.rho ^ 3, fit:model().process_error.last, 1e-12)
    assert.equal("", model_warnings(fit))
  end)

  it("warns when its MSY lies far outside its history", function()
    local fixed = { capacity = 1e5, growth_rate = 0.4 }
    support.contains(
      model_warnings(assess.production(tables.merge(input, fixed))),
      "times the largest catch",
      "capacity"
    )
    fixed.growth_rate, fixed.initial_depletion = 0.02, 0.05
    support.contains(model_warnings(assess.production(tables.merge(input, fixed))), "initial_depletion")
  end)
end)

describe("a model from an assessment", function()
  it("draws no warning from clean data", function()
    local fields, truth = simulate()
    for _, fit in ipairs { catch_at_age(fields), vpa(fields), from_tables(fields, truth) } do
      assert.equal("", model_warnings(fit))
    end
  end)

  it("warns of recruits far wider than sigma, until sigma is raised", function()
    local fit = catch_at_age((simulate { swing = 2 }))
    support.contains(model_warnings(fit), "sigma of 0.6", "recruitment = { sigma = 1.")
    assert.is_nil(model_warnings(fit:with { recruitment = { sigma = 1.4 } }):find("sigma"))
  end)

  it("warns of an MSY far above the history, unless it is given a curve", function()
    local fields = simulate { level = 1 }
    fields.maturity, fields.weight_start = { 0, 0, 0.2, 0.6, 0.9, 1 }, { 0.3, 0.9, 2.2, 4, 6, 10 }
    local fit = catch_at_age(fields)
    support.contains(model_warnings(fit), "times the highest", "recruitment.steepness")
    local curve = shoal.recruitment.hockey_stick { plateau = 1e4, breakpoint = 1000, sigma = 0.4 }
    assert.equal("", model_warnings(fit, { recruitment = curve }))
  end)

  it("warns of an Fmsy far above the past F", function()
    local fields, truth = simulate()
    fields.maturity, fields.weight_start = 1, 1
    fields.weight_mid = { 0.5, 1, 1, 1, 1, 1 }
    support.contains(model_warnings(from_tables(fields, truth)), "Fmsy is", "breakpoint", "recruitment.form")
  end)
end)

describe("a year of unknown catch", function()
  local fields, truth = simulate { f = { [2010] = 0.9 } }
  fields.catch_numbers[2010] = nil

  it("has its F and its catch estimated by the catch-at-age fit", function()
    local fit = catch_at_age(fields)
    assert.is_true(fit.converged)
    assert.is_nil(tables.merge(fit.catch_fit.observed)[2010])
    close(0.9, fit.estimate.fishing_mortality[2010], 0.1)
    close(truth.catch[2010], fit:model().history.catch[2010], 0.1)
  end)

  it("has the catch that the tables imply", function()
    close(truth.catch[2010], from_tables(fields, truth):model().history.catch[2010], 1e-12)
  end)

  it("stops a VPA", function()
    support.fails(function()
      vpa(fields)
    end, "in 2010", "catch_at_age")
  end)
end)

describe("a catch that lacks an age in a year", function()
  it("is fitted over the ages that it has", function()
    local fields, truth = simulate { f = { [2019] = 0.9 } }
    fields.catch_numbers[2019][3] = nil
    close(truth.catch[2019], catch_at_age(fields).catch_fit.observed[2019], 0.02)
  end)
end)

describe("a retrospective analysis", function()
  it("passes over a year of unknown catch, and over the F of a closure", function()
    local fields = simulate { f = { [2018] = 0 } }
    fields.catch_numbers[2019] = nil
    local retrospective = catch_at_age(fields):retrospective { peels = 3 }
    assert.same({ 2017, 2018 }, tables.keys(tables.merge(retrospective.peels)))
    assert.equal(retrospective.differences.fishing_mortality[2017], retrospective.mohn_rho.fishing_mortality)
  end)
end)
