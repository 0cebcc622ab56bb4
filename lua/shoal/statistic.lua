-- Performance statistics.
local api = require "shoal.internal.base.api"
local kinds = require "shoal.internal.evaluation.statistics.kinds"

local function statistic(kind, summary)
  return { summary = summary, fields = kind.fields, returns = "shoal.Statistic", run = kind.new }
end

return api.namespace("shoal.statistic", {
  value = statistic(kinds.value, "A series' value in one year."),
  mean = statistic(kinds.mean, "A series' mean over some years."),
  total = statistic(kinds.total, "A series' sum over some years."),
  lowest = statistic(kinds.lowest, "A series' lowest value in some years."),
  highest = statistic(kinds.highest, "A series' highest value in some years."),
  pooled = statistic(kinds.pooled, "A series' values in some years and all replicates, taken together."),
  aav = statistic(kinds.aav, "Average annual variation: the mean over the years y of |X(y) - X(y-1)| / X(y-1)."),
  mean_risk = statistic(kinds.mean_risk, "The probability that a condition holds in a year, averaged over the years."),
  ever = statistic(kinds.ever, "The probability that a condition holds in at least one of the years."),
  share_of_years = statistic(
    kinds.share_of_years,
    "The share of the years in which a condition holds, replicate by replicate."
  ),
  highest_risk = statistic(
    kinds.highest_risk,
    "The probability that a condition holds, in the year when that is highest."
  ),
  years_at_risk = statistic(
    kinds.years_at_risk,
    "The number of years in which the probability of a condition exceeds a level."
  ),
  kobe = statistic(kinds.kobe, "The probability of being in one quadrant of the Kobe plot, averaged over the years."),
  custom = statistic(kinds.custom, "A statistic of your own: a function of one replicate's series."),
})
