-- The biomass available to each survey (eqs. 16 to 18), for the statistics. It is recorded by a twin of the survey that
-- has no error, and that the rule does not use. Its unit is the level at MSY.
local in_year = require "in_year"
local shoal = require "shoal"

local survey_biomass = { surveys = { "can_fall_2j3k", "eu_3m_1400", "can_spring_3lno" } }

function survey_biomass.name(survey)
  return survey .. "_biomass"
end

local function at_msy(model, survey)
  local year, time, biomass = model.start_year, survey.month / 12, 0
  for age, selected in pairs(in_year(survey.selectivity, year)) do
    local msy = model:reference_points({ ages = age }).msy
    local f = msy.fishing_mortality * in_year(model.selectivity, year)[age]
    local survival = shoal.math.exp(-in_year(model.natural_mortality, year)[age] * time)
      * (model.fishing == "pope" and 1 - f * time or shoal.math.exp(-f * time))
    biomass = biomass + in_year(model.weight_mid, year)[age] * selected * msy.numbers * survival
  end
  return biomass
end

-- The model with the twins. A twin's selectivity varies as its survey's does, with draws of its own.
function survey_biomass.add(model)
  local surveys, twins, varying = {}, {}, {}
  for _, survey in ipairs(model.surveys) do
    local name, q = survey_biomass.name(survey.name), 1 / at_msy(model, survey)
    local twin = { name = name, month = survey.month, selectivity = survey.selectivity, q = q, sigma = 0, index = {} }
    table.insert(surveys, survey)
    table.insert(surveys, twin)
    table.insert(twins, twin)
    varying[name] = (model.changes.survey_selectivity or {})[survey.name]
  end
  local with_twins = model:with { surveys = surveys, changes = { survey_selectivity = varying } }
  for _, twin in ipairs(twins) do
    for year, biomass in pairs(with_twins:past { of = "available:" .. twin.name }) do
      twin.index[year] = twin.q * biomass
    end
  end
  return with_twins:with { surveys = surveys }
end

return survey_biomass
