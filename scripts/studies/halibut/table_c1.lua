-- Table C1 of Rademeyer and Butterworth (2024): an assessment's figures beside those of OM1 or OM2. Biomass is in kt.
local shoal = require "shoal"

local published = shoal.read.table(shoal.path("data/published_c1_2024.csv"))
local catch_sigma = 0.1 -- as in assessment.lua
local log_root_two_pi = math.log(2 * math.pi) / 2

local function count(by_key)
  local size = 0
  for _ in pairs(by_key) do
    size = size + 1
  end
  return size
end

local function root_mean_square(by_age)
  local squares = 0
  for _, value in pairs(by_age) do
    squares = squares + value ^ 2
  end
  return math.sqrt(squares / count(by_age))
end

-- The paper's index and catch terms have the normal density's constant, which the assessment leaves out.
local function add_likelihood(assessment, add)
  local terms = assessment.components
  local constants = count(assessment.catch_fit.residual) * (math.log(catch_sigma) + log_root_two_pi)
  add("-lnL catch", terms.catch + constants)
  add("-lnL recruitment", terms.recruitment)
  add("-lnL ages commercial", terms.catch_composition)
  add("sigma ages commercial", root_mean_square(assessment.catch_composition_fit.sigma))
  for name, fit in pairs(assessment.index_fit) do
    local constant = count(fit.residual) * log_root_two_pi
    constants = constants + constant
    add("-lnL index " .. name, terms.index[name] + constant)
    add("sigma index " .. name, assessment.estimate.sigma[name])
  end
  for name, fit in pairs(assessment.survey_composition_fit) do
    add("-lnL ages " .. name, terms.survey_composition[name])
    add("sigma ages " .. name, root_mean_square(fit.sigma))
  end
  add("-lnL overall", assessment.objective + constants)
end

local function add_biomass(assessment, add)
  local estimate, cv = assessment.estimate, assessment.cv
  add("theta", estimate.initial_fishing_mortality)
  add("Ksp", estimate.unfished_spawners / 1000, cv.unfished_spawners)
  for symbol, of in pairs { Bsp = "spawning_biomass", ["B5-9"] = "exploitable_biomass" } do
    local series, errors = estimate[of], cv[of]
    add(symbol .. " MSY", estimate.msy[of] / 1000, cv.msy[of])
    for _, year in ipairs { 1975, 2016, 2021 } do
      add(("%s %d"):format(symbol, year), series[year] / 1000, errors[year])
    end
    for _, year in ipairs { 2016, 2021 } do -- a ratio's CV by the delta method
      local shared = assessment:covariance(("%s[%d]"):format(of, year), of .. "[1975]") / (series[year] * series[1975])
      local variance = errors[year] ^ 2 + errors[1975] ^ 2 - 2 * shared
      add(("%s %d/1975"):format(symbol, year), series[year] / series[1975], math.sqrt(variance))
    end
  end
  for _, year in ipairs { 2016, 2021 } do
    add(("Bsp %d/Ksp"):format(year), estimate.depletion[year], cv.depletion[year])
  end
end

-- A row has `figure`, `ours` and `paper`; a biomass also has `our_cv` and the paper's `cv`. `trial` is OM1 by default.
return function(assessment, trial)
  local values, cvs, rows = {}, {}, {}
  local function add(figure, value, cv)
    values[figure], cvs[figure] = value, cv
  end
  add_likelihood(assessment, add)
  add_biomass(assessment, add)
  trial = trial or "OM1"
  for index, row in ipairs(published) do
    local figure = row.figure
    rows[index] =
      { figure = figure, ours = values[figure], our_cv = cvs[figure], paper = row[trial], cv = row[trial .. "_cv"] }
  end
  return rows
end
