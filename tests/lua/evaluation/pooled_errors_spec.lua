-- The Monte Carlo errors of pooled trials, against the spread of their estimates over repeated runs.
local columns = require "shoal.native.columns"
local summary = require "shoal.internal.evaluation.statistics.summary"

local runs, replicates = 200, 100

local function normal()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

-- The mean reported error over the standard deviation of the estimates.
local function calibration(case)
  local sum, squares, reported = 0, 0, 0
  for _ = 1, runs do
    local lists, pool = { {}, {}, {} }, { weights = case.weights or { 0.5, 0.5 } }
    for replicate = 1, replicates do
      for trial, value in ipairs { case.draw(normal()) } do
        lists[trial][replicate] = value
      end
    end
    for trial in ipairs(pool.weights) do
      pool[trial] = columns.from_list(lists[trial])
    end
    local row = summary.distribution(pool, case.estimate or "median", { interval = 0.8, quantiles = case.quantiles })
    sum, squares, reported = sum + row.estimate, squares + row.estimate ^ 2, reported + row.se / runs
  end
  return reported / math.sqrt((squares - sum * sum / runs) / (runs - 1))
end

local function apart(distance)
  return function(z)
    return z, z + distance, z + 2 * distance
  end
end

describe("the error of a pooled estimate", function()
  for name, case in pairs {
    ["overlapping trials"] = { draw = apart(1) },
    ["trials that overlap a little"] = { draw = apart(3) },
    ["trials that touch"] = { draw = apart(5) },
    ["trials far apart"] = { draw = apart(100) },
    ["trials far apart, by ordered values"] = { draw = apart(100), quantiles = "order" },
    ["trials far apart, as a mean"] = { draw = apart(100), estimate = "mean" },
    ["the middle one of three trials"] = { draw = apart(100), weights = { 0.3, 0.4, 0.3 } },
    ["a low quantile at a light trial's edge"] = { draw = apart(100), weights = { 0.1, 0.9 }, estimate = 0.1 },
    ["nearly equal weights"] = { draw = apart(100), weights = { 0.48, 0.52 } },
    ["one trial that always collapses"] = {
      draw = function(z)
        return 0, 10 + z
      end,
    },
    ["many replicates at zero"] = {
      draw = function(z)
        return math.max(0, z), math.max(0, z + 0.5)
      end,
    },
  } do
    -- The spread of 200 estimates is uncertain by 5 to 8%, and no estimator is exact for extreme values.
    it("matches its spread for " .. name, function()
      math.randomseed(1)
      local ratio = calibration(case)
      assert(ratio > 2 / 3 and ratio < 3 / 2, ("the error is %.2f times the spread"):format(ratio))
    end)
  end

  it("is zero when no seed could move it", function()
    local pool = { columns.new(50), columns.new(50):set(7), weights = { 0.5, 0.5 } }
    assert.equal(0, summary.distribution(pool, "median", { interval = 0.8 }).se)
  end)
end)
