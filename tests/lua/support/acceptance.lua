-- Runs an acceptance script and holds its table against the expected one.
local assert = require "luassert"
local shoal = require "shoal"
local support = require "support"

local acceptance = {}

function acceptance.key(row)
  return table.concat({ row.trial, row.procedure, row.statistic }, "/")
end

-- The rows of a statistics table by "trial/procedure/statistic".
function acceptance.rows(path)
  local rows = {}
  for _, row in ipairs(shoal.read.table(path)) do
    rows[acceptance.key(row)] = row
  end
  return rows
end

-- Medians and their bounds within 3%, probabilities within 0.015. `unstable` is the key of one row whose lower bound is left out.
function acceptance.compare(name, path, unstable)
  local actual = acceptance.rows(path)
  local expected = acceptance.rows(("%s/tests/acceptance/%s.expected.csv"):format(support.project, name))
  for key, row in pairs(expected) do
    if row.lower then
      support.close(row.estimate, actual[key].estimate, 0.03, key)
      support.close(row.upper, actual[key].upper, 0.03, key .. " upper")
      if key ~= unstable then
        support.close(row.lower, actual[key].lower, 0.03, key .. " lower")
      end
    else
      assert.near(row.estimate, actual[key].estimate, 0.015, key)
    end
  end
  for key in pairs(actual) do
    assert(expected[key], "unexpected row " .. key)
  end
end

function acceptance.check(name, unstable)
  local script = ("%s/tests/acceptance/%s.lua"):format(support.project, name)
  local run = support.shoal { "run", script, "--replicates", "20000", "--out", "out" }
  assert.equal(0, run.status, run.stderr)
  acceptance.compare(name, run.folder .. "/out/statistics.csv", unstable)
end

return acceptance
