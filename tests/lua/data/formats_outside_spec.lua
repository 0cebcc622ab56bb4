local context = require "shoal.internal.base.context"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

-- From a separate reading of each file with NumPy: the sums of value * (year - 1900) * (age + 1) for the catch
-- numbers, catch weights, stock weights, M, maturity and all surveys, and then the sum of the catches.
local checksums = {
  ["herring_6aS"] = { 3022307532, 30083.59, 34329.209, 29106, 152460, 0, 1200656 },
  ["lowestoft/herring_6a_hawg"] = { 10261765195, 60152.347, 67856.8232, 100899.38074, 280899.18, 45471613867, 4499976 },
  ["north_sea_cod"] = { 2706359532, 606142.7249, 620172.19771, 43854.256143, 85545.51, 138044872.55, 10191739.975 },
  ["lowestoft/ns_cod_taf2016"] = {
    2723238010.4,
    5560792.26,
    5715489.512,
    149349.73039,
    610238.11,
    143330548.29,
    10241654.692,
  },
  ["lowestoft/wbss_herring_sam"] = { 11508496045, 17051.82683, 17011.00466, 26102.7, 102527.1, 58499604238, 2474726 },
  ["us_pollock"] = { 86226688.318, 930705.26917, 849497.54, 47206.8, 191065.152, 84160.435041, 490015.0022 },
  ["lowestoft/ns_plaice_fishvice"] = {
    15561036171,
    172462.62632, -- with weights of 0 at ages that were caught taken from the nearest years
    506919.755,
    66946.5,
    642190.5,
    372123175.47,
    9598784.181,
  },
  ["us_pollock/POLLOCK_ASAP.dat"] = { 86226844.327, 931070.62, 849497.54, 47206.8, 191065.152, 84160.435029, 490016.1 },
  ["georges_bank_haddock/BASE_3.DAT"] = {
    626511878.48,
    802933.52513,
    754227.612,
    70804.8,
    326461.24055,
    2751334.4658,
    2716040.6292,
  },
}

local function read(path)
  return values.copy(
    values.fields((path:find("%.") and shoal.read.asap or shoal.read.lowestoft)(support.outside(path)))
  )
end

-- The files have 0 where a weight stands in for a placeholder.
local function checksum(by_year, placeholders)
  local sum = 0
  for year, row in pairs(by_year) do
    for age, value in pairs(row) do
      sum = sum + (((placeholders or {})[year] or {})[age] and 0 or value) * (year - 1900) * (age + 1)
    end
  end
  return sum
end

describe("published assessment inputs", function()
  for path, expected in pairs(checksums) do
    it("agree with a separate reading of " .. path, function()
      local data, surveys, catch = read(path), 0, 0
      for index, name in ipairs { "catch_numbers", "weight_mid", "weight_start", "natural_mortality", "maturity" } do
        support.close(expected[index], checksum(data[name], data.placeholders[name]), 1e-10, name)
      end
      for _, survey in ipairs(data.surveys) do
        surveys = surveys + checksum(survey.numbers)
      end
      for _, tonnes in pairs(data.catch) do
        catch = catch + tonnes
      end
      support.close(expected[6], surveys, 1e-10, "surveys")
      support.close(expected[7], catch, 1e-10, "catch")
    end)
  end

  it("can each be read as a single file", function()
    local count, listing =
      0,
      io.popen(
        "cd "
          .. support.quote(support.outside(""))
          .. ' && find "$PWD"/lowestoft "$PWD"/herring_6aS "$PWD"/north_sea_cod "$PWD"/us_pollock -type f'
      )
    for path in listing:lines() do
      local content = support.read(path)
      local is_other = path:find("%.csv$") or path:find("%.md$") or path:find("ASAP") or path:find("BASE_3")
      assert.equal(path:find("/index%.") ~= nil, lowestoft.is_index(content), path)
      assert.equal(not is_other and not path:find("/index%."), lowestoft.sniff(content), path)
      count = count + (lowestoft.sniff(content) and next((shoal.read.lowestoft_file(path))) and 1 or 0)
    end
    listing:close()
    assert.is_true(count >= 70)
  end)

  it("give US pollock the same catch at age in both formats, to one fish, the Lowestoft file's last digit", function()
    local asap, pooled = read("us_pollock/POLLOCK_ASAP.dat"), read("us_pollock")
    for year = 1970, 2016 do
      local unaged = year <= 1980 and 0.1 or 0 -- tonnes that stand in for the recreational catch, in ASAP alone
      local share = 1 - unaged / asap.catch[year]
      for age = 1, 9 do
        assert.near(pooled.catch_numbers[year][age], share * asap.catch_numbers[year][age], 0.001)
      end
    end
  end)

  it("give the haddock indices and timings that ASAP's own report echoes", function()
    local report, data =
      support.read(support.outside("georges_bank_haddock/BASE_3.REP")), read("georges_bank_haddock/BASE_3.DAT")
    local count = 0
    for number, share, rows in report:gmatch("index number (%d).-month = (%S+).-residual%s+([%d%s.e+-]+)") do
      local survey, echoed = data.surveys[tonumber(number)], 0
      assert.near(tonumber(share), survey.month / 12, 0.0005)
      for year, value in rows:gmatch("(%d+)%s+(%S+)%s+%S+%s+%S+") do
        support.close(tonumber(value), survey.index[tonumber(year)], 1e-5)
        echoed = echoed + 1
      end
      assert.equal(echoed, #tables.keys(survey.index))
      count = count + 1
    end
    assert.equal(4, count)
  end)

  it("fold North Sea cod's 15 ages into the plus group that SAM's copy has", function()
    local folded = shoal.read.lowestoft(support.outside("lowestoft/ns_cod_taf2016"), { ages = "1-6" })
    local sam = read("north_sea_cod")
    for year = 1963, 2000 do -- later years were revised between the two
      support.close(sam.catch_numbers[year][6], folded.catch_numbers[year][6], 1e-6, year)
      support.close(sam.weight_mid[year][6], folded.weight_mid[year][6], 1e-6, year)
      support.close(sam.weight_start[year][6], folded.weight_start[year][6], 1e-6, year)
    end
  end)
end)
