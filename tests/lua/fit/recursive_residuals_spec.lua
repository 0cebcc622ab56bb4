local recursive_residuals = require "shoal.internal.fit.recursive_residuals"

describe("recursive residuals", function()
  it("are a Kalman filter's innovations, for a random walk seen with error", function()
    local seen, step_sd, error_sd, equations = { 1.2, 0.7, 2.1, 1.9, -0.4, 0.3 }, 0.6, 0.9, {}
    for year, value in ipairs(seen) do
      equations[#equations + 1] = year > 1
          and { slopes = { [year - 1] = 1 / step_sd, [year] = -1 / step_sd }, value = 0 }
        or nil
      table.insert(equations, { slopes = { [year] = -1 / error_sd }, value = -value / error_sd })
    end
    local residuals, mean, variance = recursive_residuals(equations), seen[1], error_sd ^ 2
    assert.is_false(residuals[1])
    for year = 2, #seen do
      variance = variance + step_sd ^ 2
      local total = variance + error_sd ^ 2
      assert.is_false(residuals[2 * year - 2])
      assert.near(-(seen[year] - mean) / math.sqrt(total), residuals[2 * year - 1], 1e-12)
      mean, variance = mean + variance / total * (seen[year] - mean), variance * error_sd ^ 2 / total
    end
  end)
end)
