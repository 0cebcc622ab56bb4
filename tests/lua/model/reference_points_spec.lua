-- Equilibria and reference points against closed forms, and against the loop.
local designs = require "support.designs"
local edges = require "support.edges"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"

local close, fails, uniform = support.close, support.fails, stocks.uniform
local M = 0.2

-- Fish of 2 kg that are all selected and mature: the yield per recruit is 2 F / Z, and the spawners 2 / (1 - exp(-Z)).
local flat = shoal.model.age_structured {
  start_year = 2025,
  ages = "1-4",
  numbers = 100,
  natural_mortality = M,
  maturity = 1,
  weight_start = 2,
  weight_mid = 2,
  selectivity = 1,
  mean_f_ages = "2-3",
  recruitment = shoal.recruitment.beverton_holt { alpha = 100, beta = 400, sigma = 0 },
  tac = { [2024] = 10 },
}

local function point(model, name)
  return model:reference_points({ also = { name } })[name]
end

describe("per-recruit points", function()
  it("have F0.1 where M / Z^2 is a tenth of 1 / M", function()
    close(M * (math.sqrt(10) - 1), point(flat, "F0.1").mean_f, 1e-7)
  end)

  it("have the F of a spawning potential, and Fcrash where the spawners per recruit are beta / alpha", function()
    close(-math.log(1 - (1 - math.exp(-M)) / 0.4) - M, point(flat, "F40%").mean_f, 1e-12)
    close(math.log(2) - M, point(flat, "Fcrash").mean_f, 1e-12)
    local stick =
      flat:with { recruitment = shoal.recruitment.hockey_stick { plateau = 100, breakpoint = 400, sigma = 0 } }
    close(math.log(2) - M, point(stick, "Fcrash").mean_f, 1e-12)
    fails(function()
      stick:equilibrium { depletion = 0.1 }
    end, "the stock collapses from a depletion of 0.3625")
  end)

  it("have Fmax at the top of F exp(-M / 2) (1 + 4 exp(-M) (1 - F)), for two ages fished at mid-year", function()
    local two = flat:with { ages = "1-2", mean_f_ages = 1, plus_group = false, fishing = "pope", weight_mid = { 1, 4 } }
    close(0.5 + math.exp(M) / 8, point(two, "Fmax").fishing_mortality, 1e-6)
  end)

  it("count the spawners at spawning time, as a curve given by steepness does", function()
    local curve = shoal.recruitment.beverton_holt { steepness = 0.7, unfished_spawners = 5000, sigma = 0 }
    local late = flat:with { before_spawning = { fishing = 0.3, natural = 0.5 }, recruitment = curve }
    local state = late:equilibrium { mean_f = 0.1 }
    close(2 * math.exp(-0.03 - 0.1) / (1 - math.exp(-0.3)), state.spawning_biomass / state.recruitment, 1e-12)
    local unfished = late:reference_points().unfished
    close(5000, unfished.spawning_biomass, 1e-12)
    close(0.7 * unfished.recruitment, late:equilibrium({ depletion = 0.2 }).recruitment, 1e-10)
  end)

  it("say when they do not exist", function()
    local said, found = edges.warnings(function()
      return point(flat, "Fmax")
    end)
    assert.is_nil(found)
    support.contains(said, "has no Fmax: the yield per recruit has no peak")
    for message, options in pairs {
      ["needs just one of"] = { mean_f = 0.1, depletion = 0.5 },
      ["mean_f goes from 0 with no TAC to 5"] = { mean_f = 6 },
    } do
      fails(function()
        flat:equilibrium(options)
      end, message)
    end
    fails(function()
      point(flat, "Fmx")
    end, "did you mean 'Fmax'")
  end)

  it("are those of Schaefer's parabola in a production model", function()
    close(0.09, point(designs.stock, "F0.1").fishing_mortality, 1e-7)
    close(0.2, point(designs.stock, "Fcrash").fishing_mortality, 1e-12)
    close(0.2 * 150000 * 0.7, designs.stock:equilibrium({ depletion = 0.3 }).catch, 1e-12)
  end)
end)

local function random_list(lowest, highest)
  return { uniform(lowest, highest), uniform(lowest, highest), uniform(lowest, highest), uniform(lowest, highest) }
end

local function random_stock(case)
  local control, first = case % 2 == 0 and "share" or "effort", uniform(0.1, 0.5)
  local fleets = { { name = "bycatch", fishing_mortality = uniform(0, 0.05), selectivity = random_list(0, 1) } }
  for index, amount in ipairs { first, 0.3, 0.7 - first } do
    fleets[index + 1] = {
      name = "fleet " .. index,
      [control] = amount,
      selectivity = random_list(0.05, 1),
      retention = random_list(0.2, 1),
      discard_mortality = uniform(0, 1),
      weight = random_list(1, 3),
      discard_weight = random_list(0.5, 1),
    }
  end
  return flat:with {
    selectivity = false,
    fleets = fleets,
    fishing = case % 3 == 0 and "pope" or "baranov",
    tac_counts = case % 4 < 2 and "catch" or "landings",
    natural_mortality = random_list(0.2, 0.5),
    maturity = { 0, 0.5, 1, 1 },
    before_spawning = { fishing = uniform(0, 1), natural = uniform(0, 1) },
    recruitment = shoal.recruitment.beverton_holt { steepness = uniform(0.6, 0.9), unfished_recruits = 100, sigma = 0 },
  }
end

describe("an equilibrium with fleets", function()
  it("is where the loop settles under its mean F, in random stocks", function()
    math.randomseed(13)
    for case = 1, 24 do
      local model = random_stock(case)
      local states = {
        model:reference_points().msy,
        model:equilibrium { spawning_potential = uniform(0.35, 0.6) },
        model:equilibrium { depletion = uniform(0.25, 0.6) },
      }
      for _, state in ipairs(states) do
        local fixed = shoal.procedures.constant_f:with { parameters = { f = state.mean_f } }
        local series = designs.run(model, fixed, { last_year = 2400, replicates = 1 })
        for _, of in ipairs { "spawning_biomass", "biomass", "catch", "landings", "discards", "fishing_mortality" } do
          close(state[of], series(of)[2400], 1e-7, ("%s in case %d"):format(of, case))
        end
      end
    end
  end)

  it("needs each fleet with a share to catch something that counts", function()
    local fleets = { { name = "a", share = 0.5, selectivity = 1 }, { name = "b", share = 0.5, selectivity = 0 } }
    fails(function()
      flat:with({ selectivity = false, fleets = fleets }):reference_points()
    end, "cannot keep their shares")
  end)
end)

local function ratio(model, of, to, year, catch)
  local statistic = shoal.statistic.value { name = "ratio", of = of, year = year, relative_to = to, estimate = "mean" }
  local series, results =
    designs.run(model, designs.constant(catch or 10), { statistics = { statistic }, replicates = 2 })
  return results:statistic(model.name, designs.constant(0).name, "ratio").estimate, series
end

describe("relative_to", function()
  local agreed = flat:with { agreed_points = { Blim = { spawning_biomass = 200 }, ["2020"] = { catch = 5 } } }

  it("takes computed and agreed points, each member its own, and agreed points are saved", function()
    close(800 / point(flat, "F40%").spawning_biomass, ratio(flat, "spawning_biomass", "F40%", 2025), 1e-12)
    local path = support.folder() .. "/model.json"
    agreed:save(path)
    close(2, ratio(shoal.model.load(path), "catch", "2020", 2025), 1e-9)
    local other = agreed:with { agreed_points = { Blim = { spawning_biomass = 400 } } }
    close(3, ratio(shoal.model.ensemble { members = { agreed, other } }, "spawning_biomass", "Blim", 2025), 1e-12)
  end)

  it("takes an agreed mean F", function()
    local found, series = ratio(flat:with { agreed_points = { Fmsy = { mean_f = 0.25 } } }, "mean_f", "Fmsy", 2030)
    close(series("fishing_mortality")[2030] / 0.25, found, 1e-12)
  end)

  it("refuses a point that is unknown, absent or of another series", function()
    for to, message in pairs {
      Blin = "did you mean 'Blim'",
      Blim = "no such reference point for catch",
      Fmax = "no peak",
    } do
      fails(function()
        ratio(agreed, "catch", to, 2025)
      end, message)
    end
    fails(function()
      flat:with { agreed_points = { Blim = { ssb = 1 } } }
    end, "agreed_points.Blim cannot give 'ssb'")
  end)
end)

describe("the dynamic unfished stock", function()
  local noisy = flat:with {
    recruitment = flat.recruitment:with { sigma = 0.5 },
    changes = { natural_mortality = { noise = 0.2 } },
  }

  it("is the same replicate under a closure, whatever else fishes it", function()
    local members = { noisy, noisy:with { natural_mortality = 0.3 } }
    local closed = designs.run(shoal.model.ensemble { members = members }, designs.constant(0), { replicates = 2 })
    local fished = shoal.model.ensemble({ members = members }):with {
      selectivity = false,
      fleets = { { name = "a", share = 1, selectivity = 1 }, { name = "b", fishing_mortality = 0.1, selectivity = 1 } },
      changes = { catch = { add = 5 } },
    }
    local said, series = edges.warnings(function()
      return select(2, ratio(fished, "biomass", "dynamic_unfished", 2030))
    end)
    support.contains(said, "no history to replay")
    for replicate = 1, 2 do
      close(closed("biomass", replicate)[2034], series("dynamic_unfished_biomass", replicate)[2034], 1e-12)
    end
  end)

  it("replays the past: a stock fished at rest for 300 years would have been at its unfished level", function()
    local state, history = flat:equilibrium { mean_f = 0.2 }, { numbers = {}, fishing_mortality = {} }
    local r, s = state.recruitment, math.exp(-0.4)
    local numbers = { r, r * s, r * s * s, r * s * s * s / (1 - s) }
    for year = 1725, 2024 do
      history.numbers[year], history.fishing_mortality[year] = numbers, 0.2
    end
    local model = flat:with { numbers = numbers, history = history }
    close(state.depletion, ratio(model, "spawning_biomass", "dynamic_unfished", 2025), 1e-9)
    close(1, ratio(model, "spawning_biomass", "dynamic_unfished", 1725), 1e-12)
  end)

  it("keeps a production model's past process error", function()
    local model = designs.quiet_stock:with { history = { biomass = { [2024] = 90000 }, catch = { [2024] = 25000 } } }
    close(100000 / 125000, ratio(model, "biomass", "dynamic_unfished", 2025), 1e-12)
  end)
end)
