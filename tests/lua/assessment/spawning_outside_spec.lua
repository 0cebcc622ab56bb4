local shoal = require "shoal"
local support = require "support"

local close, outside = support.close, support.outside

local function compare(fit, published, tolerance)
  local model = fit:model { surveys = false }
  local spawners, mean_f = model:past { of = "spawning_biomass" }, model:past { of = "mean_f" }
  local compared = 0
  for _, row in ipairs(shoal.read.table(outside(published))) do
    if row.year <= fit.data.last_year then
      for _, ours in ipairs { { fit.estimate.spawning_biomass, fit.estimate.mean_f }, { spawners, mean_f } } do
        close(row.ssb, ours[1][row.year], tolerance, "spawning biomass in " .. row.year)
        close(row.fbar, ours[2][row.year], tolerance, "mean F in " .. row.year)
      end
      compared = compared + 1
    end
  end
  assert.equal(fit.data.last_year - fit.data.first_year + 1, compared)
end

-- SAM's states are logs. Those of F are by key, and the ages past the last key share it.
local function sam_states(folder, first_age, last_age)
  local states = { logN = {}, logF = {} }
  for _, row in ipairs(shoal.read.table(outside(folder .. "/expected_states.csv"))) do
    local by_year = states[row.state]
    by_year[row.year] = by_year[row.year] or {}
    by_year[row.year][row.index + (row.state == "logF" and first_age or 0)] = math.exp(row.mode)
  end
  for _, f in pairs(states.logF) do
    for age = first_age, last_age do
      f[age] = f[age] or f[age - 1]
    end
  end
  return states.logN, states.logF
end

describe("the spawning biomass and mean F from another program's numbers and F at age", function()
  local sam = {
    sam_north_sea_herring = { first = 0, last = 8, mean_f_ages = "2-6" },
    sam_north_sea_cod = { first = 1, last = 6, mean_f_ages = "2-4" },
  }
  for name, ages in pairs(sam) do
    it("are SAM's for " .. name, function()
      local folder = "random_effects/" .. name
      local numbers, f = sam_states(folder, ages.first, ages.last)
      local data = shoal.read.lowestoft(outside(folder)):with { surveys = false, mean_f_ages = ages.mean_f_ages }
      local fit = shoal.assessment.from_tables { data = data, numbers = numbers, fishing_mortality = f, tolerance = 10 }
      compare(fit, folder .. "/expected_summary.csv", 1e-8)
    end)
  end

  for name, ages in pairs { cod4 = "2-4", ple7a = "3-6" } do
    it("are those of the XSA of " .. name, function()
      local folder = "stocks/" .. name
      local fit = shoal.assessment.from_tables {
        data = shoal.read.folder(outside(folder .. "/csv")):with { surveys = false, mean_f_ages = ages },
        numbers = shoal.read.matrix(outside(folder .. "/xsa_n.csv")),
        fishing_mortality = shoal.read.matrix(outside(folder .. "/xsa_f.csv")),
        tolerance = 10,
      }
      compare(fit, folder .. "/reference.csv", 1e-8)
    end)
  end
end)
