local shoal = require "shoal"
local support = require "support"

describe("the Schaefer fits to the data of Polacheck et al. (1993)", function()
  for stock, expected in pairs {
    albacore = { growth_rate = 0.320, capacity = 243.4, rounding = 0.05 },
    hake = { growth_rate = 0.370, capacity = 2823, rounding = 0.5 },
  } do
    it("gives the known answer for " .. stock, function()
      local data = shoal.read.series(support.outside("production/" .. stock .. ".csv"))
      local fit =
        shoal.assessment.production { catch = data.catch, indices = { { name = "cpue", values = data.cpue } } }
      assert.is_true(fit.converged)
      assert.near(expected.growth_rate, fit.estimate.growth_rate, 5e-4)
      assert.near(expected.capacity, fit.estimate.capacity, expected.rounding)
    end)
  end
end)
