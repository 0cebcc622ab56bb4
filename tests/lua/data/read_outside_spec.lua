local shoal = require "shoal"
local support = require "support"

describe("files that other programs wrote", function()
  it("reads SAM's long table as its plain lines say", function()
    local path = support.outside("north_sea_cod/sam_at_age.csv")
    local matrix, years, ages = shoal.read.matrix(path, { value = "n" })
    local count = 0
    for year, age, number in support.read(path):gmatch("\n(%d+),(%d+),([^,]+)") do
      assert.equal(tonumber(number), matrix[tonumber(year)][tonumber(age)])
      count = count + 1
    end
    assert.equal(#years * #ages, count)
  end)

  it("reads one column of the tables that SAM, ASAP and a4a write from R", function()
    for _, program in ipairs { "sam", "asap", "a4a" } do
      local path = support.outside("us_pollock/" .. program .. "_tab1.csv")
      local first = support.read(path):match('\n"?1970"?,[^,]*,[^,]*,[^,]*,([^,]*)')
      assert.equal(tonumber(first), shoal.read.series(path, { columns = { "SSB" } }).SSB[1970])
    end
  end)
end)
