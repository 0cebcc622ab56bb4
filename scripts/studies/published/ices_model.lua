-- The operating model that Fischer et al. (2023) use for both stocks: one member for each draw from a SAM fit.
-- It starts in 2020, the last fitted year, with the catch that gives the drawn F.
local shoal = require "shoal"
local at_age = shoal.at_age

local function baranov(number, weight, f, m)
  return number * weight * f / (f + m) * (1 - shoal.math.exp(-f - m))
end

local function mixed(landed, discarded, share)
  return (1 - share) * landed + share * discarded
end

return function(folder, stock)
  local function read(name, years)
    return (shoal.read.matrix(("%s/data/%s.csv"):format(folder, name), { years = years or "2016-2020" }))
  end
  local m, maturity, stock_weight = read "natural_mortality", read "maturity", read "stock_weight"
  local landed, discarded, index_weight = read "landings_weight", read "discards_weight", read("index_weight", "1990+")
  local index = at_age.sum_product { read("survey_" .. stock.survey, "1990+"), index_weight }
  local survey_weight = at_age.pad(at_age.mean(index_weight, "2016-2020"), stock.ages)
  local residuals = shoal.read.table(folder .. "/recruitment_residuals.csv", { gather = { by_year = "{year}" } })
  local columns = { n = "n2020_{age}", f = "f{year}_{age}", q = "q_{age}", sd = "index_sd_{age}" }
  columns.share, columns.share2021 = "discard_share_{age}", stock.discards_2021
  local biology = { resample = "2016-2020", group = "biology", years = "2021+" }

  local function member(draw, number)
    local catch_weight = at_age.combine({ landed, discarded, draw.share }, mixed)
    local in_2021 = stock.discards_2021 and { resample = "2016-2020", group = "biology", years = 2021 }
    if in_2021 then
      in_2021.from = at_age.combine({ landed, discarded, draw.share2021 }, mixed)
    end
    local catch = at_age.combine({ draw.n, catch_weight[2020], draw.f[2020], m[2020] }, baranov)
    local spawners = at_age.sum_product { draw.n, stock_weight[2020], maturity[2020] }
    local recruitment, recruits_2021 = stock.recruitment(draw, residuals[number].by_year, spawners)
    local survey = { name = stock.survey, month = stock.survey_month, index = index, q = 1, sigma = 0 }
    survey.weight, survey.selectivity = survey_weight, at_age.pad(draw.q, stock.ages)
    survey.age_error = { sd = at_age.pad(draw.sd, stock.ages) }
    return shoal.model.age_structured {
      start_year = 2020,
      ages = stock.ages,
      mean_f_ages = stock.mean_f_ages,
      numbers = draw.n,
      natural_mortality = m,
      maturity = maturity,
      weight_start = stock_weight,
      weight_mid = catch_weight,
      selectivity = at_age.relative(draw.f, stock.mean_f_ages),
      recruitment = recruitment,
      process_error = { sd = draw.process_sd, timing = "after_catch", years = "2021+" },
      tac = { [2020] = draw.catch2020 },
      history = { spawning_biomass = { [2019] = draw.ssb2019 } },
      surveys = { survey },
      changes = {
        natural_mortality = biology,
        maturity = biology,
        weight_start = biology,
        weight_mid = { biology, in_2021 },
        selectivity = { resample = "2016-2020", group = "fishery", years = "2021+" },
        catch = { set = at_age.sum_product { catch }, years = 2020 },
        recruitment = recruits_2021 and { set = recruits_2021, years = 2021 },
      },
    }
  end
  local draws = shoal.read.table(folder .. "/replicates.csv", { gather = columns })
  return shoal.model.ensemble { draws = draws, member = member }
end
