-- The catch-at-age assessment of real stocks, with every default, beside other tools' results.
local shoal = require "shoal"
local support = require "support"

-- One column of a file whose lines start with the year.
local function column(text, position)
  local by_year = {}
  for year, rest in text:gmatch("\n(%d%d%d%d)([^\n]*)") do
    local cells = {}
    for cell in rest:gmatch("[^,%s]+") do
      table.insert(cells, tonumber(cell))
    end
    by_year[tonumber(year)] = cells[position - 1]
  end
  return by_year
end

-- The correlation of the logs, and the geometric mean of the ratio.
local function agreement(ours, theirs)
  local n, x, y, xx, yy, xy = 0, 0, 0, 0, 0, 0
  for year, value in pairs(theirs) do
    local a, b = math.log(ours[year]), math.log(value)
    n, x, y, xx, yy, xy = n + 1, x + a, y + b, xx + a * a, yy + b * b, xy + a * b
  end
  assert.is_true(n > 40)
  return (xy - x * y / n) / math.sqrt((xx - x * x / n) * (yy - y * y / n)), math.exp((x - y) / n)
end

local function text_of(path)
  return support.read(support.outside(path))
end

local function check(data, theirs)
  local fit = shoal.assessment.catch_at_age { data = data }
  local correlation, ratio = agreement(fit.estimate.spawning_biomass, theirs)
  assert.equal("converged", fit.verdict)
  assert.is_true(correlation >= 0.85, "correlation " .. correlation)
  assert.is_true(ratio > 0.66 and ratio < 1.5, "ratio " .. ratio)
  assert.equal(data.last_year + 1, fit:model({}).start_year)
end

describe("the catch-at-age spawning biomass follows", function()
  it("ASAP's for US pollock, from either format", function()
    local asap = column(text_of("us_pollock/asap_tab1.csv"), 5)
    check(shoal.read.lowestoft(support.outside("us_pollock")), asap)
    check(shoal.read.asap(support.outside("us_pollock/POLLOCK_ASAP.dat")), asap)
  end)

  it("SAM's for North Sea cod", function()
    check(shoal.read.lowestoft(support.outside("north_sea_cod")), column(text_of("north_sea_cod/sam_summary.csv"), 2))
  end)

  it("ASAP's for Georges Bank haddock", function()
    local report = text_of("georges_bank_haddock/BASE_3.REP"):match("Spawning Stock, Obs Recruits.-\ninit(.-)\n%D")
    check(shoal.read.asap(support.outside("georges_bank_haddock/BASE_3.DAT")), column(report, 2))
  end)
end)
