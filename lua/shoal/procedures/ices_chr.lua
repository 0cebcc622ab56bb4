-- The ICES chr rule: a constant harvest rate on the latest index I, with a biomass safeguard.
--
--   TAC = I rate min(1, I / trigger) multiplier
--
--   rate              Required: the proxy for the MSY harvest rate, as catch for each unit of I
--   trigger           Required: ICES sets it once, usually at 1.4 times the lowest index seen
--   multiplier        The precautionary multiplier
--   up, down          The largest rise and cut, as shares of the last TAC. They lapse when I is below the trigger
--   look_back         Years count back from the latest with data, if that is at most this many years late
--   reference         The years whose mean index counts as 1. With one survey it may be left out, for the index's units
--   surveys, weights  As in shoal.indicator. By default all the surveys, weighted by 1/sigma^2
--
-- Source: ICES (2022, doi:10.17895/ices.advice.19801564), as the R package cat3advice gives it.
-- ICES derives the rate from past catches, indices and mean lengths. Shoal simulates no lengths, so you give it.
-- The last TAC stands for the last advice, and discards are not treated apart.
local shoal = require "shoal"

return shoal.procedure {
  name = "ICES chr",
  lag = 2,
  required = { "rate", "trigger" },
  parameters = shoal.indicator.parameters { multiplier = 0.5, up = 0.2, down = 0.3, look_back = 4 },
  check = shoal.indicator.check_scale,
  indicators = function(p)
    return { latest = shoal.indicator.level { from = p, years = 1, look_back = p.look_back } }
  end,
  rule = function(now, p)
    return now.latest * p.rate * math.min(1, now.latest / p.trigger) * p.multiplier
  end,
  limits = function(now, p)
    if not now.latest or now.latest < p.trigger then
      return 0, math.huge
    end
    return now.tac * (1 - p.down), now.tac * (1 + p.up)
  end,
}
