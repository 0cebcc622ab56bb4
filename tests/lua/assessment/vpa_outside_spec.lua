local cohorts = require "support.cohorts"
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"

local close, outside = support.close, support.outside

describe("the VPA of herring in 6aS", function()
  local n = shoal.read.lowestoft_file(outside("herring_6aS/n.txt"))
  local f = shoal.read.lowestoft_file(outside("herring_6aS/f.txt"))
  local oldest_f, survivors = {}, {}
  for year = 1957, 2005 do
    oldest_f[year] = f[year][6]
  end
  for age = 2, 6 do
    survivors[age] = n[2006][age]
  end
  local data = shoal.read.lowestoft(outside("herring_6aS")):up_to(2005)
  local fit = shoal.assessment.vpa { data = data, survivors = survivors, oldest_f = oldest_f }

  it("gives the published numbers and F within 0.1%", function()
    for year = 1957, 2005 do
      for age = 1, 6 do
        close(n[year][age], fit.estimate.numbers[year][age], 0.001, ("N at %d in %d"):format(age, year))
        close(
          f[year][age],
          fit.estimate.fishing_mortality_at_age[year][age],
          0.001,
          ("F at %d in %d"):format(age, year)
        )
      end
    end
  end)

  -- The plus group does not follow the cohort equation, so each year starts again from the fit.
  it("is replayed by the projection kernel", function()
    for year = 1957, 2005 do
      local numbers = cohorts.replay(fit, year, year)
      for age = 2, 6 do
        close(fit.estimate.numbers[year + 1][age], numbers(age)[year + 1], 1e-9)
      end
    end
  end)
end)

-- The column "SSB" of another program's summary, by year.
local function spawners_in(path)
  local by_year, column = {}, nil
  for line in io.lines(outside(path)) do
    local cells = {}
    for cell in line:lower():gmatch('[^,"]+') do
      table.insert(cells, cell)
    end
    if column then
      by_year[tonumber(cells[1])] = tonumber(cells[column])
    end
    column = column or tables.find(cells, "ssb")
  end
  return by_year
end

describe("the tuned VPA", function()
  for stock, summary in pairs { us_pollock = "asap_tab1.csv", north_sea_cod = "sam_summary.csv" } do
    it("converges on " .. stock .. ", within the spread among other programs", function()
      local data = shoal.read.lowestoft(outside(stock))
      local fit = shoal.assessment.vpa { data = data }
      assert.is_true(fit.converged)
      assert.equal(#data.surveys, #fit:model().surveys)
      local numbers, plus = cohorts.replay(fit, data.first_year, data.last_year), #fit:model().numbers
      close(fit.estimate.numbers[data.last_year + 1][plus], numbers(plus)[data.last_year + 1], 1e-9)
      local ours, theirs = {}, {}
      for year, spawners in pairs(tables.up_to(spawners_in(stock .. "/" .. summary), data.last_year)) do
        table.insert(ours, math.log(fit.estimate.spawning_biomass[year]))
        table.insert(theirs, math.log(spawners))
      end
      local ratio, covariance = math.exp(designs.mean(ours) - designs.mean(theirs)), designs.covariance
      local correlation = covariance(ours, theirs) / math.sqrt(covariance(ours, ours) * covariance(theirs, theirs))
      assert.is_true(ratio > 0.66 and ratio < 1.5)
      assert.is_true(correlation > 0.85)
    end)
  end
end)

describe("SAM's tables for North Sea cod", function()
  it("give SAM's summary", function()
    local path = outside("north_sea_cod/sam_at_age.csv")
    local summary = shoal.read.series(outside("north_sea_cod/sam_summary.csv"))
    local fit = shoal.assessment.from_tables {
      data = shoal.read.lowestoft(outside("north_sea_cod")),
      numbers = shoal.read.matrix(path, { value = "n" }),
      fishing_mortality = shoal.read.matrix(path, { value = "f" }),
      mean_f_ages = "2-4",
      tolerance = 1,
    }
    local spawners = fit:model():past { of = "spawning_biomass" }
    for year = 1963, 2014 do
      close(summary.ssb[year], spawners[year], 1e-9)
      close(summary.fbar[year], fit.estimate.fishing_mortality[year], 1e-9)
      close(summary.R[year], fit.estimate.recruitment[year], 1e-9)
    end
    close(summary.ssb[2015], fit.estimate.spawning_biomass[2015], 1e-9)
  end)
end)
