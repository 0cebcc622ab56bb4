-- The operating model that carries on from an assessment, as in the paper's projections.
-- `survey_level` scales the future survey's 2021-2024 values, which the paper does not give: 1 is q B without error.
return function(assessment, survey_level)
  return assessment:model(function(fit)
    local past = {}
    for year = 2021, 2024 do
      past[year] = (survey_level or 1) * fit.estimate.biomass[year]
    end
    return {
      process_error = { sd = 0.8 * fit.estimate.msy, rho = 0.3, last = 0 },
      tac = { [2025] = 6000 },
      surveys = { { name = "future", q = 1, sigma = 0.4, bias_correct = true, index = past } },
    }
  end)
end
