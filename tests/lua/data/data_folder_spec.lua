local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

local sample = {
  ["stock.csv"] = 'name,plus_group,note\nsprat,no,"Invented, for a test."\n',
  ["catch.csv"] = "year,catch\n2020,50\n2021,110.5\n",
  ["catch_numbers.csv"] = "Year;Age 1;Age 2\n2020;10;20\n2021;30,5;-\n",
  ["weight_mid.csv"] = "year,age,kg\n2020,1,1\n2020,2,2\n2021,1,1.5\n2021,2,2.5\n",
  ["Weight_Start.CSV"] = "age,kg\n1,0.5\n2,1.5\n",
  ["maturity.csv"] = "year,X1,X2\n2020,0,1\n",
  ["natural_mortality.csv"] = "age,M,source\n2,0.2,guess\n1,0.4,tags\n",
  ["surveys.csv"] = "name,month,of,numbers,plus_group,weight\nspring 1/2,3.5,Numbers,spring.csv,yes,\nautumn,10,,,,own.csv\n",
  ["indices.csv"] = "year,autumn\n2020,4\n2021,NA\n2022,6\n",
  ["spring.csv"] = "year,1,2\n2021,5,0\n",
  ["own.csv"] = "age,kg\n1,7\n2,8\n",
}

local function folder_with(changes)
  local folder = support.folder()
  for name, text in pairs(tables.merge(sample, changes)) do
    if text then
      support.write(folder .. "/" .. name, text)
    end
  end
  return folder
end

describe("a folder of CSV files", function()
  local data = shoal.read.folder(folder_with {})

  it("is read in each of its layouts", function()
    local fields = values.fields(data)
    assert.same(
      { "sprat", false, "Invented, for a test.", "1-2" },
      { data.name, data.plus_group, data.note, data.ages }
    )
    assert.same({ [2020] = { 10, 20 }, [2021] = { 30.5 } }, fields.catch_numbers)
    assert.same(
      { { 0.4, 0.2 }, { 0.5, 1.5 }, { 1.5, 2.5 } },
      { fields.natural_mortality, fields.weight_start, fields.weight_mid[2021] }
    )
    assert.same(
      { 3.5, true, { [2021] = 5 } },
      { fields.surveys[1].month, fields.surveys[1].plus_group, fields.surveys[1].index }
    )
    assert.same(
      { "biomass", { 7, 8 }, { [2020] = 4, [2022] = 6 } },
      { fields.surveys[2].of, fields.surveys[2].weight, fields.surveys[2].index }
    )
  end)

  it("comes back the same from :save, which replaces nothing unasked", function()
    local folder = support.folder() .. "/new/data"
    data:save(folder)
    assert.same(values.fields(data), values.fields(shoal.read.folder(folder)))
    support.fails(function()
      data:save(folder)
    end, "exists", "overwrite = true")
    data:with({ name = "other" }):save(folder, { overwrite = true })
    assert.equal("other", shoal.read.folder(folder).name)
  end)

  it("warns of a file whose name is nearly right", function()
    context.holds_warnings = true
    shoal.read.folder(folder_with { ["catch_numbers.csv"] = false, ["catch_number.csv"] = "" })
    support.contains(
      context.warnings[#context.warnings],
      "catch_number.csv was not read. Should it be named catch_numbers.csv?"
    )
  end)

  for message, changes in pairs {
    ['indices.csv, row 3, column 2 (autumn): "-1" is negative'] = {
      ["indices.csv"] = "year,autumn\n2020,4\n2021,-1\n",
    },
    ['spring.csv, row 2, column 3 (2): "-1" is negative'] = { ["spring.csv"] = "year,1,2\n2021,5,-1\n" },
    ["maturity.csv, row 2, column 2 (1): a value is needed here"] = { ["maturity.csv"] = "year,1,2\n2020,NA,1\n" },
    ["catch.csv, row 3, column 1 (year): the year 2020 is also in row 2"] = {
      ["catch.csv"] = "year,t\n2020,1\n2020,2\n",
    },
    ["surveys.csv, row 1, column 2: the heading cannot be 'mnoth'"] = { ["surveys.csv"] = "name,mnoth\na,1\n" },
    ["that surveys.csv lacks: 'autum'"] = { ["indices.csv"] = "year,autum\n2020,4\n" },
    ["has no maturity.csv (is it 'maturty.csv'?)"] = { ["maturity.csv"] = false, ["maturty.csv"] = "" },
    ["maturity[2020].age 2 must be a number from 0 to 1, not 100"] = { ["maturity.csv"] = "year,1,2\n2020,0,100\n" },
  } do
    it("is refused with: " .. message, function()
      support.fails(function()
        shoal.read.folder(folder_with(changes))
      end, message)
    end)
  end
end)
