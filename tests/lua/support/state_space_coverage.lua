-- How often a state-space fit's 90% intervals hold the truth of simulated stocks.
local shoal = require "shoal"
local simulator = require "support.state_space_stock"

local coverage = {}

local z90 = 1.6448536

-- Calls `count(name, estimate, se, truth)` for every quantity of one fit.
local function compare(fit, truth, count)
  local estimate, se, last = fit.estimate, fit.se, fit.data.last_year
  for year = truth.first_year, last do
    for _, name in ipairs { "spawning_biomass", "mean_f", "recruitment" } do
      count(name, estimate[name][year], se[name][year], truth[name][year])
      if year == last then
        count("last " .. name, estimate[name][year], se[name][year], truth[name][year])
      end
    end
    for age = 1, 6 do
      count("numbers", estimate.numbers[year][age], se.numbers[year][age], truth.numbers[year][age])
      local name = "fishing_mortality_at_age"
      count(name, estimate[name][year][age], se[name][year][age], truth.f[year][age])
    end
  end
  count("recruitment sd", estimate.process_sd[1], se.process_sd[1], truth.recruitment_sd)
  count("survival sd", estimate.process_sd[2], se.process_sd[2], truth.survival_sd)
  count("fishing sd", estimate.fishing_sd[1], se.fishing_sd[1], truth.fishing_sd)
  count("catch sd", estimate.sigma.catch[1], se.sigma.catch[1], truth.catch_sd)
  local rho = estimate.fishing_correlation -- as (1 + rho) / (1 - rho), whose log is twice the estimated atanh
  local true_odds = (1 + truth.fishing_correlation) / (1 - truth.fishing_correlation)
  count("fishing correlation", (1 + rho) / (1 - rho), 2 * se.fishing_correlation / (1 - rho) ^ 2, true_odds)
  for _, survey in ipairs(truth.surveys) do
    count("survey sd", estimate.sigma[survey.name][1], se.sigma[survey.name][1], survey.sd)
    for age = 1, #survey.q - 1 do
      count("q", estimate.q[survey.name][age], se.q[survey.name][age], survey.q[age])
    end
  end
end

-- By quantity, the share `covered` and the mean log `error`, over seeds 1 to `fits`; and how many fits converged.
-- Every fit counts, and one without standard errors covers nothing.
function coverage.measure(fits)
  local found, converged = {}, 0
  local function count(name, estimate, se, truth)
    local error, sums = math.log(estimate / truth), found[name] or { count = 0, covered = 0, error = 0 }
    sums.count, sums.error = sums.count + 1, sums.error + error
    sums.covered, found[name] = sums.covered + (math.abs(error) <= z90 * se / estimate and 1 or 0), sums
  end
  for seed = 1, fits do
    local data, truth = simulator.new(seed)
    local fit = shoal.assessment.state_space { data = data }
    converged = converged + (fit.converged and 1 or 0)
    compare(fit, truth, count)
  end
  for _, sums in pairs(found) do
    sums.covered, sums.error = sums.covered / sums.count, sums.error / sums.count
  end
  return found, converged
end

return coverage
