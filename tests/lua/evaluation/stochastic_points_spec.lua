-- Stochastic reference points against closed forms and equilibria, and the bootstrap of curves.
local edges = require "support.edges"
local shoal = require "shoal"
local support = require "support"

local close, fails = support.close, support.fails

local stock = shoal.model.age_structured {
  start_year = 2025,
  ages = "1-4",
  numbers = 100,
  natural_mortality = 0.3,
  maturity = { 0, 0.5, 1, 1 },
  weight_start = { 1, 2, 3, 4 },
  weight_mid = { 1, 2, 3, 4 },
  selectivity = { 0.2, 1, 1, 1 },
  mean_f_ages = "2-3",
  recruitment = shoal.recruitment.beverton_holt { steepness = 0.8, unfished_spawners = 1000, sigma = 0 },
  tac = { [2024] = 10 },
  agreed_points = { Blim = { spawning_biomass = 150 }, Btrigger = { spawning_biomass = 400 } },
}

describe("stochastic points", function()
  it("are the equilibria when there is no error", function()
    local _, points = edges.warnings(function()
      return shoal.stochastic_points { model = stock, replicates = 1, highest_f = 0.8, targets = 81, years = 300 }
    end)
    local msy = stock:reference_points().msy
    close(msy.mean_f, points.Fmsy.mean_f, 1e-3)
    close(msy.catch, points.Fmsy.yield, 1e-5)
    for _, limit in ipairs { points.Fmsy_lower, points.Fmsy_upper } do
      close(0.95 * msy.catch, stock:equilibrium({ mean_f = limit.mean_f }).catch, 1e-3)
    end
    assert.near(stock:equilibrium({ depletion = 0.15 }).mean_f, points.Flim.mean_f, 0.005) -- half a step
    local reduced = points.curve_btrigger[81].spawning_biomass
    close(reduced, stock:equilibrium({ mean_f = 0.8 * reduced / 400 }).spawning_biomass, 1e-8)
    support.contains(points.missing.Fp05_btrigger, "the risk is only 0.000")
  end)

  it("are saved with a record that shoal verify checks", function()
    local path = support.folder() .. "/model.json"
    stock:save(path)
    local script = [[
      local shoal = require "shoal"
      local points = shoal.stochastic_points { model = shoal.model.load(%q), replicates = 1, highest_f = 0.8 }
      print(points:save())
      print(points.Fmsy.mean_f, #points.curve)
      io.write(shoal.figure.yield_and_risk({ points = points }).svg)]]
    local run = support.run_script(script:format(path))
    local saved, fmsy, targets, svg = run.stdout:match("^(.-)\n(%S+)\t(%d+)\n(.*)")
    local folder = run.folder .. "/" .. assert(saved, run.stderr)
    close(tonumber(fmsy), shoal.read.table(folder .. "/points.csv")[1].mean_f, 1e-9)
    assert.equal(2 * tonumber(targets), #shoal.read.table(folder .. "/yield_and_risk.csv"))
    assert.equal(svg, support.read(folder .. "/yield_and_risk.svg"))
    support.contains(support.shoal({ "verify", folder }).stdout, "same     table points.csv", "Verified")
    stock:with({ natural_mortality = 0.31 }):save(path)
    support.contains(support.shoal({ "verify", folder }).stdout, "DIFFERS  table points.csv", "Not verified")
  end)

  -- Only the first age counts, and it spawns after fishing: log SSB = log 1000 + 0.3 z - F.
  local function annual(sigma, changes)
    local curve = shoal.recruitment.hockey_stick { plateau = 1000, breakpoint = 1, sigma = sigma, bias_correct = false }
    local fields = { ages = "1-2", mean_f_ages = 1, plus_group = false, recruitment = curve, agreed_points = false }
    for _, name in ipairs { "maturity", "weight_start", "weight_mid", "selectivity" } do
      fields[name] = { 1, 0 }
    end
    changes.model = stock:with(fields):with { before_spawning = { fishing = 1 } }
    changes.blim, changes.years, changes.pooled_years = 1000 * math.exp(-0.9), 55, 50
    return select(
      2,
      edges.warnings(function()
        return shoal.stochastic_points(changes)
      end)
    )
  end

  it("have the lognormal's quantiles of recruitment and of F", function()
    local points = annual(0.3, {})
    assert.near(0.9 - 1.6449 * 0.3, points.Fp05.mean_f, 0.01) -- 50,000 draws give an error of 0.003
    assert.near(0.9, points.Flim.mean_f, 0.01)
    support.contains(points.missing.Fmsy, "still rises at highest_f")
    points = annual(0, { f_error = { innovation_sd = 0.2 * math.sqrt(0.75), rho = 0.5 } })
    assert.near(0.9 * math.exp(-1.6449 * 0.2), points.Fp05.mean_f, 0.01)
  end)

  it("refuse what cannot work", function()
    for message, fields in pairs {
      ["blim is needed"] = { model = stock:with { agreed_points = false } },
      ["have mean_f_ages"] = { model = stock:with { mean_f_ages = false } },
      ["biology is the same in every year"] = { model = stock, biology_years = "2020-2024" },
      ["just one of sd and innovation_sd"] = { model = stock, f_error = { rho = 0.4 } },
    } do
      fails(function()
        shoal.stochastic_points(fields)
      end, message)
    end
  end)
end)

describe("the bootstrap of curves", function()
  local function curves(seed, wobble)
    local spawners, recruits = {}, {}
    for step = 1, 30 do
      spawners[1990 + step] = 10 * step
      recruits[1991 + step] = 30 * step * math.exp(-0.1 * step + wobble * math.sin(step * step))
    end
    return shoal.recruitment.bootstrap { spawners = spawners, recruits = recruits, lag = 1, draws = 5, seed = seed }
  end

  it("finds the curve that made exact data, in every draw", function()
    for _, curve in ipairs(curves(1, 0)) do
      close(3, curve.alpha, 1e-9)
      close(0.01, curve.beta, 1e-9)
    end
  end)

  it("follows its seed, and each draw has its own pairs", function()
    local first = curves(1, 0.3)
    assert.equal(first[2].sigma, curves(1, 0.3)[2].sigma)
    assert.not_equal(first[2].sigma, curves(2, 0.3)[2].sigma)
    assert.not_equal(first[1].sigma, first[2].sigma)
  end)
end)
