local acceptance = require "support.acceptance"
local designs = require "support.designs"
local fleets = require "support.fleets"
local shoal = require "shoal"
local stocks = require "support.stocks"
local support = require "support"

local close, fails, stat = support.close, support.fails, shoal.statistic

local stock = stocks.tiny:with {
  selectivity = false,
  mean_f_ages = "2-3",
  tac_counts = "landings",
  fleets = {
    { name = "trawl", share = 0.6, selectivity = { 0.5, 1, 1 }, retention = { 0, 1, 1 }, discard_mortality = 0.5 },
    { name = "line", share = 0.4, selectivity = { 0, 0.5, 1 } },
    { name = "7", fishing_mortality = 0.1, selectivity = { 1, 0, 0 }, retention = 0 },
  },
}

local function run(model, tac)
  local procedure = designs.constant(tac or 200)
  local series, results = designs.run(model, procedure, { record = fleets.record(model) })
  return series, results:events(model.name, procedure.name).shortfall, results
end

local function changed(changes, model)
  changes.name = "changed"
  return shoal.trials(model or stock, { changes })[1]
end

describe("the acceptance script with fleets", function()
  it("gives its expected table", function()
    acceptance.check("fleets")
  end)

  it("has its expected reference points", function()
    local run_points = support.shoal { "run", support.project .. "/tests/acceptance/fleets.lua", "--", "points" }
    support.contains(run_points.stdout, "Fmsy 0.1902 MSY 21902 SSBmsy 108035", "F40 0.1412")
  end)

  it("gives the same bytes at each vector width", function()
    local function table_of(prefix)
      local source = support.read("tests/acceptance/fleets.lua"):gsub("13000 %*", "40000 *")
      local done = support.run_script(source, { "--replicates", "70", "--out", "out" }, prefix)
      return support.read(done.folder .. "/out/trajectories.csv")
    end
    assert.equal(table_of(), table_of("SHOAL_SIMD=scalar"))
  end)
end)

describe("fleets", function()
  it("leave only the bycatch in a closure", function()
    local series, shortfall = run(stock, 0)
    assert.same({ 0, 0 }, { series("landings")[2025], shortfall })
    close(1000 * 0.1 / 0.5 * (1 - math.exp(-0.5)), series("catch")[2025], 1e-14)
  end)

  it("take nothing from an empty stock, and count it", function()
    local series, shortfall = run(stock:with { numbers = 0 })
    assert.same({ 0, 30 }, { series("catch")[2030], shortfall })
    close(5.1, series("fishing_mortality")[2030], 1e-9)
  end)

  it("go on fishing when another can catch nothing", function()
    local series, shortfall = run(changed { fleets = { line = { selectivity = { set = 0, years = 2026 } } } })
    close(120, series("landings")[2026], 1e-9)
    assert.equal(3, shortfall)
  end)

  it("follow a trial's changes to their catch, share and own F", function()
    local series, shortfall = run(changed {
      fleets = {
        trawl = { catch = { scale = 0.5, years = 2025 }, share = { set = 0, years = 2026 } },
        ["7"] = { fishing_mortality = { scale = 3, years = 2027 } },
      },
    })
    close(60, series("landings@trawl")[2025], 1e-9)
    close(200, series("landings@line")[2026], 1e-9)
    close(0.3, series("fishing_mortality@7")[2027], 1e-15)
    assert.equal(0, shortfall)
  end)

  it("with efforts keep their proportions, until a change to one's catch", function()
    local model =
      stock:with { fleets = { trawl = { share = false, effort = 3 }, line = { share = false, effort = 1 } } }
    local series, more = run(model), run(changed({ fleets = { line = { catch = { scale = 2 } } } }, model))
    close(3, series("fishing_mortality@trawl")[2025] / series("fishing_mortality@line")[2025], 1e-14)
    close(2 * series("landings@line")[2025], more("landings@line")[2025], 1e-9)
    close(series("landings@trawl")[2025], more("landings@trawl")[2025], 1e-9)
  end)

  it("without weights of their own follow changes to weight_mid", function()
    local heavy = run(changed { weight_mid = { scale = 2 } }, 400)
    close(run(stock)("mean_f")[2025], heavy("mean_f")[2025], 1e-11)
  end)

  it("have the changes of crossed factors in order", function()
    local function level(name, change)
      return { { name = name, fleets = { line = { catch = change } } } }
    end
    local crossed = shoal.cross { factors = { level("a", { add = 10 }), level("b", { scale = 2 }) } }
    close(180, run(shoal.trials(stock, crossed)[1])("landings@line")[2025], 1e-9)
  end)

  it("have statistics, reference levels and figures", function()
    local statistics = {
      stat.mean { name = "part", of = "landings", fleet = "line", years = "2025+", relative_to = { of = "landings" } },
      stat.value { name = "msy", of = "landings", fleet = "line", year = 2025, relative_to = "msy" },
    }
    local procedure = designs.constant(200)
    local _, results = designs.run(stock, procedure, { statistics = statistics })
    close(0.4, results:values("base", procedure.name, "part")[1], 1e-9)
    close(200 / stock:reference_points().msy.landings, results:values("base", procedure.name, "msy")[1], 1e-7)
    local path = support.folder() .. "/line.svg"
    shoal.figure.trajectories({ results = results, of = "landings", fleet = "line" }):save(path)
    support.contains(support.read(path), "Landings of line")
  end)

  local with_past = stock:with {
    before_spawning = { fishing = 0.5, natural = 0.25 },
    changes = { fleets = { ["7"] = { fishing_mortality = { scale = 2 } } } },
    history = {
      numbers = { [2024] = { 900, 400, 100 } },
      fleets = {
        trawl = {
          landings = { [2024] = 90 },
          discards = { [2024] = 9 },
          fishing_mortality = { [2024] = { 0.05, 0.2, 0.2 } },
        },
        line = { landings = { [2024] = 50 }, fishing_mortality = { [2024] = { 0, 0.05, 0.1 } } },
        ["7"] = { discards = { [2024] = 30 }, fishing_mortality = { [2024] = { 0.1, 0, 0 } } },
      },
    },
  }

  it("have a past", function()
    local function past(of, fleet)
      return with_past:past({ of = of, fleet = fleet })[2024]
    end
    assert.same({ 179, 140, 39, 99 }, { past("catch"), past("landings"), past("discards"), past("catch", "trawl") })
    close(0.275, past("mean_f"), 1e-15)
    close(0.075, past("mean_f", "line"), 1e-15)
    close(0.4, past("fishing_mortality"), 1e-15)
    close(300 * math.exp(-0.125 - 0.05) + 300 * math.exp(-0.15 - 0.05), past("spawning_biomass"), 1e-14)
  end)

  it("are saved and loaded", function()
    local path = support.folder() .. "/model.json"
    with_past:save(path)
    local loaded = shoal.model.load(path)
    assert.same(run(with_past)("spawning_biomass"), run(loaded)("spawning_biomass"))
    assert.same(with_past:past { of = "catch", fleet = "7" }, loaded:past { of = "catch", fleet = "7" })
  end)

  it("name each mistake", function()
    local function refuses(variation, ...)
      fails(function()
        return stock:with(variation)
      end, ...)
    end
    refuses({ fleets = { line = { share = 0.3 } } }, "shares that add up to 0.9, not 1 (trawl 0.6, line 0.3)")
    refuses({ fleets = { line = { effort = 1 } } }, "('line') needs just one of share, effort and fishing_mortality")
    refuses({ fleets = { line = { share = false, effort = 1 } } }, "mixes share and effort")
    refuses({ selectivity = 1 }, "cannot go with fleets")
    refuses({ mean_f_ages = "2-5" }, "mean_f_ages is 2-5, but the model's ages are 1-3")
    refuses({ history = { fleets = { lien = {} } } }, "unknown fleet", "'line'")
    refuses({ changes = { fleets = { lien = { catch = { scale = 2 } } } } }, "unknown fleet", "'line'")
    refuses({ changes = { fleets = { line = { effort = { scale = 2 } } } } }, "'line' fishes by its share")
    refuses({ changes = { selectivity = { scale = 2 } } }, "belongs to each fleet")
    refuses(
      { surveys = { { name = "a", of = "spawning_biomass", month = 3, q = 1, sigma = 1 } } },
      "month does not apply"
    )
    local function cannot_measure(model, of, fleet, ...)
      fails(function()
        designs.run(
          model,
          designs.constant(1),
          { statistics = { stat.value { name = "a", of = of, fleet = fleet, year = 2025 } } }
        )
      end, ...)
    end
    cannot_measure(stock, "catch", "lien", "unknown fleet", "'line'")
    cannot_measure(stock, "biomass", "line", "not a fleet's")
    cannot_measure(stocks.tiny, "catch", "line", "has no fleets")
    cannot_measure(stocks.tiny, "mean_f", nil, "has no mean_f_ages")
  end)
end)

describe("recruits with no lag", function()
  it("come from the spawners that this year's F leaves, even on the falling side of a Ricker curve", function()
    local model = stocks.tiny:with {
      before_spawning = { fishing = 1, natural = 0.5 },
      selectivity = 1,
      recruitment = shoal.recruitment.ricker { alpha = 60, beta = 0.004, sigma = 0, lag = 0 },
    }
    local series = designs.run(model, designs.constant(500))
    for year = 2026, 2034 do
      local spawners = series("spawning_biomass")[year]
      close(60 * spawners * math.exp(-0.004 * spawners), series("recruitment")[year], 1e-9)
    end
  end)
end)
