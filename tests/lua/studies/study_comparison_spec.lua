local support = require "support"

local comparison = dofile(support.project .. "/scripts/studies/comparison.lua")

describe("a study's comparison with its paper", function()
  local function rows(...)
    local list = {}
    for position, estimate in ipairs { ... } do
      list[position] = { trial = "OM" .. position, procedure = "rule", statistic = "catch", estimate = estimate }
    end
    return list
  end
  local function compare(settings)
    settings.published, settings.base = settings.published or rows(10, 20, 40), { trial = "OM1", procedure = "rule" }
    return comparison.errors(settings)[1]
  end

  it("gives the first run's median error, the range of all runs, and the error of the base row", function()
    local entry = compare { runs = { rows(15, 25, 40), rows(10, 20, 80), rows(20, 40, 80) } }
    assert.same({ 0.25, 0, 1, 0.5, 2 }, { entry.error, entry.lowest, entry.highest, entry.base, entry.better })
  end)

  it("takes differences where it is asked to, so that a published zero counts", function()
    local entry = compare { published = rows(0.5, 0), runs = { rows(0.5, 0.25) }, absolute = { "catch" } }
    assert.same({ 0.125, 0.25 }, { entry.error, entry.base })
  end)

  it("can take the root mean square", function()
    assert.near(0.1, compare({ runs = { rows(11, 18, 44) }, average = "root_mean_square" }).error, 1e-12)
  end)

  it("passes over no published row unless it is told to", function()
    support.fails(function()
      compare { runs = { rows(10, 20) } }
    end, "run 1 has no estimate for OM3, rule, catch")
    local function keep(row)
      return row.trial ~= "OM3"
    end
    assert.equal(2, compare({ runs = { rows(10, 20) }, keep = keep }).rows)
  end)

  it("comes with a copy of a study", function()
    local run = support.shoal { "new", ".", "--from", "pollock" }
    support.contains(support.read(run.folder .. "/comparison.lua"), "function comparison.errors")
  end)
end)
