local shoal = require "shoal"
local support = require "support"

-- The settings are those of the first run in FLXSA's own test of these stocks.
local function assess(folder, mean_f_ages)
  local data, surveys = shoal.read.folder(folder .. "/csv"), {}
  for _, survey in ipairs(data.surveys) do
    surveys[survey.name] = { zeros = "leave_out", timing = survey.month == 6 and "mean" or "month" }
  end
  return shoal.assessment.xsa {
    data = data,
    surveys = surveys,
    flat_from = 6,
    f_shrinkage = { years = 5, ages = 4, se = 1.5 },
    taper = false,
    mean_f_ages = mean_f_ages,
  }
end

describe("XSA", function()
  for stock, mean_f_ages in pairs { cod4 = "2-4", ple7a = "3-6" } do
    it("is within 10% of the published " .. stock .. " in every year", function()
      local folder = support.outside("stocks/" .. stock)
      local fit, years = assess(folder, mean_f_ages), 0
      assert.is_true(fit.converged)
      for line in io.lines(folder .. "/reference.csv") do
        local year, spawners, f, recruits = line:match("^(%d+),XSA,(.-),(.-),(.*)")
        if year then
          year, years = tonumber(year), years + 1
          support.close(tonumber(spawners), fit.estimate.spawning_biomass[year], 0.1, "spawners in " .. year)
          support.close(tonumber(f), fit.estimate.mean_f[year], 0.1, "F in " .. year)
          support.close(tonumber(recruits), fit.estimate.recruitment[year], 0.1, "recruits in " .. year)
        end
      end
      assert.is_true(years >= 40)
    end)
  end
end)
