-- The state-space assessment where the data say nothing of a survey or of a cohort.
local edges = require "support.edges"
local shoal = require "shoal"
local simulator = require "support.state_space_stock"
local support = require "support"
local values = require "shoal.internal.base.values"

local data = simulator.new(1, { years = 25 })
local whole = shoal.assessment.state_space { data = data }
local fields = values.copy(values.fields(data))

it("a survey of one year is left out, with a warning", function()
  local once = { name = "once", month = 6, numbers = { [2000] = { [3] = 50 } } }
  local surveys = values.copy(fields.surveys)
  table.insert(surveys, once)
  local said, fit = edges.warnings(function()
    return shoal.assessment.state_space { data = data:with { surveys = surveys } }
  end)
  support.contains(said, "'once' is left out")
  support.close(whole.objective, fit.objective, 1e-9)
end)

it("cohorts of the first year that nothing observes follow the age before", function()
  local first, catch, surveys = data.first_year, values.copy(fields.catch_numbers), values.copy(fields.surveys)
  for _, numbers in ipairs { catch, surveys[1].numbers, surveys[2] and surveys[2].numbers } do
    for age = 5, numbers[first] and 6 or 0 do
      numbers[first][age] = numbers[first][age] and 0
    end
  end
  local fit = shoal.assessment.state_space { data = data:with { catch_numbers = catch, surveys = surveys } }
  assert.equal("converged", fit.verdict)
  assert.is_nil(values.fields(whole.components).unseen_cohorts)
  local n, z, expected = fit.estimate.numbers[first], {}, math.log(2 * math.pi)
  for age = 4, 5 do
    z[age] = fit.estimate.fishing_mortality_at_age[first][age] + 0.2
    expected = expected + 0.5 * (math.log(n[age + 1] / n[age]) + z[age]) ^ 2
  end
  support.close(expected, fit.components.unseen_cohorts, 1e-9)
  support.close(whole.estimate.spawning_biomass[2005], fit.estimate.spawning_biomass[2005], 0.02)
  assert.is_nil(values.fields(fit:with({ unseen_cohorts = "free" }).components).unseen_cohorts)
end)

it("catches of 0 at all the oldest ages mark an earlier plus group", function()
  local objectives = {}
  for position, padding in ipairs { 0, false } do
    local catch = values.copy(fields.catch_numbers)
    for _, row in pairs(catch) do
      row[5], row[6] = row[5] + row[6], padding or nil
    end
    objectives[position] = shoal.assessment.state_space({ data = data:with { catch_numbers = catch } }).objective
  end
  support.close(objectives[2], objectives[1], 1e-9)
end)
