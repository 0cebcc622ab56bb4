local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

local function warnings_of(action)
  context.warnings = {}
  local result = action()
  return table.concat(context.warnings, "\n"), result
end

local function stock(changes)
  return shoal.stock_data(tables.merge({
    ages = "1-3",
    natural_mortality = 0.2,
    maturity = 1,
    weight_start = 1,
    weight_mid = { 1, 2, 3 },
    catch_numbers = { [2018] = { 10, 8, 3 }, [2019] = { 12, 7, 0 }, [2020] = { 11, 9, 2 }, [2021] = { 9, 8, 4 } },
  }, changes))
end

local function saved(data, options)
  local folder = support.folder()
  data:save(folder)
  return shoal.read.folder(folder, options)
end

local function sheet(code, layout, rows)
  return ("invented\n1 %d\n2018 2021\n1 3\n%d\n%s\n"):format(code, layout, rows)
end

local function lowestoft_folder(changes)
  local folder = support.folder()
  local files = {
    ["cn.dat"] = sheet(2, 1, "10 8 3\n12 7 0\n11 9 2\n9 8 4"),
    ["cw.dat"] = sheet(3, 2, "1 2 3"),
    ["sw.dat"] = sheet(4, 2, "1 2 3"),
    ["nm.dat"] = sheet(5, 3, "0.2"),
    ["mo.dat"] = sheet(6, 2, "0 0.5 1"),
  }
  for name, text in pairs(tables.merge(files, changes)) do
    if text then
      support.write(folder .. "/" .. name, text)
    end
  end
  return folder
end

local function read_lowestoft(changes, options)
  return shoal.read.lowestoft(lowestoft_folder(changes), options)
end

-- Two ages in 2019-2022, one fleet and one index.
local function read_asap(changes, options)
  local parts =
    tables.merge({ weights = ("1 2\n"):rep(4), catch = ("10 10 30\n"):rep(4), month = "4", tail = "" }, changes)
  local text = table.concat({
    "4\n2019\n2\n1\n1\n1",
    ("0.2 0.2\n"):rep(4),
    "0\n0",
    ("0.5 1\n"):rep(4),
    "1",
    parts.weights,
    ("1\n"):rep(11),
    ("0 0 0 0\n"):rep(8),
    "1\n2\n1 2\n1\n0\n0",
    parts.catch,
    ("0 0 0\n"):rep(4),
    ("0 0\n"):rep(4),
    "2\n2\n1",
    parts.month,
    "-1\n1\n1\n2\n1\n1",
    ("0 0 0 0\n"):rep(8),
    "2019 8 0.2 1 3 50\n2020 8 0.2 1 3 50\n2021 8 0.2 1 3 50\n2022 8 0.2 1 3 50\n-23456",
    parts.tail,
  }, "\n")
  return shoal.read.asap(support.file("x.dat", text), options)
end

describe("a placeholder weight", function()
  local function weights(mark, year)
    return tables.merge(
      { [2018] = { 1, 2, 3 }, [2019] = { 1, 2, 4 }, [2020] = { 1, 2, 5 } },
      { [year] = { 1, 2, mark } }
    )
  end

  it("is filled in silence where nothing was caught, and stays out of means", function()
    for _, mark in ipairs { 0, -1, 0 / 0 } do
      local said, data = warnings_of(function()
        return stock { weight_mid = weights(mark, 2019) }
      end)
      assert.same(
        { "", 4, { [2019] = { [3] = true } } },
        { said, data.weight_mid[2019][3], values.copy(data.placeholders.weight_mid) }
      )
      local fields = values.fields(data)
      assert.equal(5, at_age.mean_of_years(fields.weight_mid, { 2019, 2020 }, fields.placeholders.weight_mid)[3])
      assert.same(fields.placeholders, values.fields(saved(data)).placeholders)
    end
  end)

  it("warns as 0, and stops as a negative, where fish were caught", function()
    local said, data = warnings_of(function()
      return stock { weight_mid = weights(0, 2018) }
    end)
    support.contains(said, "weight_mid is 0 at age 3 in 2018")
    assert.equal(10 + 16 + 12, data.catch[2018])
    support.fails(function()
      stock { weight_mid = weights(-1, 2018) }
    end, "age 3 in 2018")
  end)

  it("is read from every format", function()
    for _, mark in ipairs { "0", "NA", "-1" } do
      local rows = "1 2 3\n1 2 " .. mark .. "\n1 2 5\n1 2 5"
      assert.equal(4, read_lowestoft({ ["cw.dat"] = sheet(3, 1, rows) }).weight_mid[2019][3])
      assert.equal(4, read_lowestoft({ ["sw.dat"] = sheet(4, 1, rows) }).weight_start[2019][3])
      local asap = read_asap { weights = "1 2\n1 " .. mark .. "\n1 4\n1 4", catch = "1 1 3\n5 0 5\n1 1 5\n1 1 5" }
      assert.same({ 3, 5 }, { asap.weight_mid[2020][2], asap.catch_numbers[2020][1] })
      local folder = support.folder()
      stock():save(folder)
      support.write(folder .. "/weight_mid.csv", "year,1,2,3\n2018,1,2,3\n2019,1,2," .. mark .. "\n2020,1,2,5\n")
      assert.equal(4, shoal.read.folder(folder).weight_mid[2019][3])
    end
  end)

  it("stays out of the plus group's mean", function()
    local data = read_lowestoft({ ["sw.dat"] = sheet(4, 1, "1 2 0\n1 2 0\n1 2 13\n1 2 13") }, { ages = "1-2" })
    assert.same({ (8 * 2 + 3 * 13) / 11, 2 }, { data.weight_start[2018][2], data.weight_start[2019][2] })
  end)
end)

describe("an unknown catch", function()
  it("is unknown in every format, and after saving", function()
    for _, data in ipairs {
      stock { catch_numbers = { [2019] = { 1, 1, 1 }, [2020] = {}, [2021] = { 1, 1, 1 } } },
      read_lowestoft { ["cn.dat"] = sheet(2, 1, "1 1 1\n1 1 1\n-1 NA -1\n1 1 1") },
      read_asap { catch = "1 1 3\n-1 -1 -1\n1 1 3\n1 1 3" },
    } do
      for _, each in ipairs { data, saved(data) } do
        assert.same({ 2020 }, values.copy(each.unknown_catch_years))
        assert.same({}, { each.catch[2020], each.catch_numbers[2020] })
      end
    end
  end)

  it("is not the sum of some of the ages", function()
    local said, data = warnings_of(function()
      return stock { catch_numbers = { [2018] = { 1, 80, 9 }, [2019] = { 1, nil, 9 }, [2020] = { nil, 80, 9 } } }
    end)
    assert.same({ [2018] = 188, [2020] = 187 }, values.copy(data.catch))
    support.contains(said, "in 2019, so the catch in weight is unknown", "in 2020, so the catch in weight is too low")
  end)

  it("follows from unknown discards, while known ones are added", function()
    local totals = { ["laton.txt"] = sheet(1, 5, ("25\n"):rep(4)), ["diton.txt"] = sheet(21, 5, "10\n-1\n9\n8") }
    assert.same({ [2018] = 35, [2020] = 34, [2021] = 33 }, values.copy(read_lowestoft(totals).catch))
    local by_age = read_lowestoft {
      ["cn.dat"] = false,
      ["ln.dat"] = sheet(2, 2, "1 1 1"),
      ["lw.dat"] = sheet(3, 2, "1 2 3"),
      ["dn.dat"] = sheet(22, 1, "4 0 0\n-1 -1 -1\n2 0 0\n2 0 0"),
      ["dw.dat"] = sheet(23, 2, "0.5 NA 0"),
    }
    assert.same({ [2018] = 8, [2020] = 7, [2021] = 7 }, values.copy(by_age.catch))
  end)
end)

describe("`years`", function()
  local later = { years = "2020+" }

  it("cuts stock data before the checks, and can be widened again", function()
    local data = stock {
      years = "2020-2021",
      catch = { [2018] = -5, [2019] = 26, [2020] = 35, [2021] = 37 },
      maturity = { [2000] = 7, [2010] = 0.5 },
      surveys = { { name = "old", month = 1, index = { [2018] = 1 } } },
    }
    assert.same({ 2020, 0 }, { data.first_year, #data.surveys })
    assert.equal(2019, data:with({ years = "2019+" }).first_year)
    support.fails(function()
      stock { years = "2018, 2020" }
    end, "consecutive")
  end)

  it("cuts every reader before the checks", function()
    local wide = support.file("x.csv", "year,1,2\n2019,oops,1\n2020,3,4\n")
    assert.same({ [2020] = { 3, 4 } }, (shoal.read.matrix(wide, later)))
    assert.same({ [2020] = 3 }, shoal.read.series(wide, later)["1"])
    assert.equal(1, #shoal.read.table(wide, later))
    assert.same(
      { [2020] = { 3 } },
      (shoal.read.matrix(support.file("x.csv", "age,2019,2020\n1,oops,3\n2,1,\n"), later))
    )
    assert.same(
      { [2020] = { 3 } },
      (shoal.read.matrix(support.file("x.csv", "year,age,n\n2019,1,x\n2020,1,3\n"), later))
    )
    local bad = sheet(6, 1, "7 NA 1\n0 1 1\n0 1 1\n0 1 1")
    assert.same({ 2020, 2021 }, (select(2, shoal.read.lowestoft_file(support.file("mo.dat", bad), later))))
    assert.equal(2020, read_lowestoft({ ["mo.dat"] = bad }, later).first_year)
    assert.equal(2020, read_asap({ catch = "x x x\n1 1 3\n1 1 3\n1 1 3" }, later).first_year)
    local old_survey = { { name = "old", month = 1, index = { [2018] = 1 }, numbers = { [2018] = { 1, 1 } } } }
    local folder = saved(stock { maturity = { [2000] = 0.5 }, surveys = old_survey }, later)
    assert.same({ 2020, 0.5, 0 }, { folder.first_year, folder.maturity[2000][1], #folder.surveys })
  end)
end)

describe("ordinary files", function()
  it("keep the ages of their headings", function()
    local matrix = shoal.read.matrix(support.file("m.csv", "year,1,2,3\n2018,0.1,0.2,0.3\n"))
    local from_lowestoft = shoal.read.lowestoft_file(support.file("nm.dat", sheet(5, 3, "0.2")))
    for _, given in ipairs { matrix, matrix[2018], from_lowestoft } do
      support.fails(function()
        stock { ages = "2-4", catch_numbers = {}, catch = { [2018] = 1, [2019] = 1 }, natural_mortality = given }
      end, "has ages 1-3 by its file's headings")
    end
    support.fails(function()
      shoal.model.age_structured {
        ages = "0-2",
        start_year = 2019,
        tac = { [2019] = 1 },
        numbers = 100,
        natural_mortality = matrix,
        maturity = 1,
        weight_start = 1,
        weight_mid = 1,
        selectivity = 1,
        recruitment = shoal.recruitment.beverton_holt { alpha = 1, beta = 1, sigma = 0 },
      }
    end, "has ages 1-3 by its file's headings")
  end)

  it("give back any name, and an index of 0", function()
    for _, name in ipairs { "+1 group", "2010", "NA", "-", "year", "'=x", "'90s", "a,b", "1.5", "# x", "Total", "age" } do
      local back =
        saved(stock { name = name, surveys = { { name = name, month = 6, index = { [2018] = 0, [2019] = 6 } } } })
      assert.same({ name, name, 0 }, { back.name, back.surveys[1].name, back.surveys[1].index[2018] })
    end
  end)

  it("may have an ASAP month of 0, and names after the test value", function()
    assert.equal(0, read_asap({ month = "0" }).surveys[1].month)
    assert.equal("", (warnings_of(function()
      return read_asap { tail = "# Fleet Names\nfleet1\n# Survey Names\nSpring 2\n" }
    end)))
  end)

  it("may list absent outputs in an index file, which no other output is taken for", function()
    local index = "Title\n1\ncn.dat\ncw.dat\nsw.dat\nnm.dat\nmo.dat\nf.txt\nn.txt\n"
    local report = "Run 3\n1\nconverged\nfinal gradient small\n"
    assert.is_false(lowestoft.is_index(report))
    local said, data = warnings_of(function()
      return read_lowestoft { ["index.txt"] = index, ["run.rep"] = report }
    end)
    assert.same({ "", 35 }, { said, data.catch[2018] })
  end)
end)
