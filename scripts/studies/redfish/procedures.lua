-- The nine procedures of Tables 4 and 5, as a list, with Jtarg on the inferred scale.
-- Its field `plain` is the same list with Jtarg as printed. Each list has a `note` that says which it is.
local shoal = require "shoal"

local constant = shoal.procedures.constant_catch

local function procedures(target_scale)
  local baseline = shoal.procedures.threshold_target:with { -- eqs. 8 and 9
    name = "baseline",
    lag = 2,
    parameters = {
      gain = 1,
      target = 1.2 * target_scale,
      threshold = 0.8,
      years = 3,
      reference = "2021-2023",
      largest_change = 0.2,
    },
  }
  return {
    baseline,
    constant:with { name = "C=0", parameters = { catch = 0 } },
    constant:with { name = "C=6000", parameters = { catch = 6000 } },
    baseline:with { name = "Jtarg=1.0", parameters = { target = 1.0 * target_scale } },
    baseline:with { name = "Jtarg=1.4", parameters = { target = 1.4 * target_scale } },
    baseline:with { name = "Jthreshold=0.6", parameters = { threshold = 0.6 } },
    baseline:with { name = "Jthreshold=1.0", parameters = { threshold = 1.0 } },
    baseline:with { name = "min 5000 to 2028", parameters = { floor = 5000, floor_until = 2028 } },
    baseline:with { name = "min 5000", parameters = { floor = 5000 } },
  }
end

local plain = setmetatable(procedures(1), { __index = { note = "The plain reading: Jtarg is as printed." } })

-- The paper's rows fix this factor at 1.08-1.10, but not its origin. See docs/studies/redfish.md.
local inferred = procedures(shoal.math.exp(0.4 ^ 2 / 2))
local note = "Jtarg is multiplied by 1.083, a scale inferred from the paper's rows that it matches: "
  .. "that agreement is not a test."

return setmetatable(inferred, { __index = { note = note, plain = plain } })
