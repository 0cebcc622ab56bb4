local context = require "shoal.internal.base.context"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

local function file(code, layout, body)
  return ("An invented stock\n1 %d\n2020 2021\n1 3\n%d\n%s\n"):format(code, layout, body)
end

local function read_file(content, options)
  return shoal.read.lowestoft_file(support.file("x.dat", content), options)
end

local fleets = [[
Fleets
102
Trawl #2  # spring
2020 2022
1 1 0.25 0.5
1 3
2 10 20 30
1 -1 0 7
0 -1 -1 -1
Eggs
2020 2021
1 1 0 0
-1 -1
2 9
1 NA
]]

local stock = {
  ["cn.dat"] = file(2, 1, "10 30 10\n20 0 0.0"),
  ["cw.dat"] = file(3, 2, "1 2 6"),
  ["sw.dat"] = file(4, 2, "1 2 4"),
  ["nm.dat"] = file(5, 3, "0.2"),
  ["mo.dat"] = file(6, 2, "0 0.5 1"),
  ["survey.dat"] = fleets,
}

local function folder_of(files)
  local folder = support.folder()
  for name, content in pairs(files) do
    if content then
      support.write(folder .. "/" .. name, content)
    end
  end
  return folder
end

local function read(changes, options)
  return values.copy(values.fields(shoal.read.lowestoft(folder_of(tables.merge(stock, changes)), options)))
end

local function warned(...)
  support.contains(table.concat(context.warnings, "\n"), ...)
end

before_each(function()
  context.warnings = {}
end)

describe("a Lowestoft file", function()
  local plain, expected = file(2, 1, "1.5 2 3\n4 5 6"), { [2020] = { 1.5, 2, 3 }, [2021] = { 4, 5, 6 } }

  it("may have layout 1, 2, 3 or 5", function()
    assert.same({ expected, { 2020, 2021 }, { 1, 2, 3 } }, { read_file(plain) })
    assert.same({ [2020] = { 1, 2, 3 }, [2021] = { 1, 2, 3 } }, (read_file(file(2, 2, "1 2 3"))))
    assert.same({ [2020] = { 7, 7, 7 }, [2021] = { 7, 7, 7 } }, (read_file(file(2, 3, "7"))))
    assert.same({ { [2020] = 7, [2021] = 8 }, { 2020, 2021 } }, { read_file(file(1, 5, "7\n8")) })
  end)

  for name, content in pairs {
    ["tabs and CRLF"] = plain:gsub(" ", "\t"):gsub("\n", "\t\r\n"),
    commas = plain:gsub(" ", ","),
    ["commas and spaces"] = plain:gsub(" ", ", "),
    ["semicolons and decimal commas"] = plain:gsub(" ", ";"):gsub("%.", ","),
    comments = file(2, 1, "# 0,5 was wrong\n1.5 2 3 #2020\n\n4 5 6 revised in 2022"),
    ["years after the rows"] = file(2, 1, "1.5 2 3\n4 5 6 2021"),
    ["wrapped rows"] = file(2, 1, "1.5 2\n3\n4 5\n6"),
    ["an empty title"] = plain:gsub("^[^\n]*", ""),
    ["a title that starts with a number"] = "2022 run" .. plain,
    ["Fortran's exponents"] = file(2, 1, ".15E+01 2. 0.3D+01\n4 5 6"),
  } do
    it("may have " .. name, function()
      assert.same(expected, (read_file(content)))
      assert.same({}, context.warnings)
    end)
  end

  it("warns of rows and columns beyond its header", function()
    assert.same(expected, (read_file(file(2, 1, "1.5 2 3 9\n4 5 6 9\n7 8 9 9"))))
    warned("row 6, column 4: the header asks for 3 of the 4 columns", "row 8: the header asks for 2 row(s)")
  end)

  for message, content in pairs {
    ["row 6, column 3: the row for 2020 has 2 values"] = file(2, 1, "1 2\n4 5 6\n7 8 9"),
    ["row 7, column 4: the row has 4 values"] = file(2, 1, "1 2 3\n4 5 6 700"),
    ['row 7, column 2: "5O" is not a number'] = file(2, 1, "1 2 3\n4 5O 6"),
    ["row 6, column 1: the rows start with their years"] = file(1, 5, "2020 7\n2021 8"),
    ['row 6, column 1: the decimal mark of "1,234" is in doubt'] = file(1, 5, "1,234\n8"),
    ['row 7, column 1: the decimal mark of "0.5"'] = file(1, 5, "1,5\n0.5"),
    ["ends at row 6, before the row for 2021"] = file(2, 1, "1 2 3"),
    ["row 5, column 1: the layout must be"] = file(2, 4, "1"),
    ["row 3, column 2: expected the last year"] = plain:gsub("2021", "99999999999"),
    ["row 4, column 2: expected the last age"] = plain:gsub("1 3", "1 1e9"),
    ["before the header"] = "",
    ["row 5, column 3: the start and end of fishing"] = fleets:gsub("0.25 0.5", "3 6"),
    ["row 10: an earlier fleet is also named"] = fleets:gsub("Eggs", "Trawl #2"),
    ['row 10, column 1: "Eggs" is not a number'] = fleets:gsub("2022", "2023"),
  } do
    it("stops with: " .. message, function()
      support.fails(function()
        read_file(content)
      end, "x.dat", message)
    end)
  end

  it("takes the decimal mark as an option", function()
    assert.equal(1234, read_file(file(1, 5, "1,234\n8"), { decimal = "." })[2020])
    assert.equal(1.234, read_file(file(1, 5, "1,234\n8"), { decimal = "," })[2020])
  end)

  it("gives fleets per unit of effort, without their missing values", function()
    assert.same({
      {
        name = "Trawl #2",
        month = 4.5,
        blank_until = 2022,
        of = "numbers",
        numbers = { [2020] = { 5, 10, 15 }, [2021] = { nil, 0, 7 } },
      },
      { name = "Eggs", month = 0, blank_until = 2021, of = "biomass", index = { [2020] = 4.5 } },
    }, (read_file(fleets)))
    assert.same({}, context.warnings)
  end)

  it("warns of what it passes over among fleets", function()
    read_file(fleets:gsub("102", "103"):gsub("2022", "2021"):gsub("2 9", "0 9") .. "The end\n")
    warned(
      "row 2, column 1: the header counts 3",
      "row 9: 'Trawl #2' ends in 2021",
      "row 14, column 1",
      "row 16: the text"
    )
  end)

  it("names itself in the error, wherever it is cut or damaged", function()
    local path = support.file("x.dat", "")
    for position = 1, #fleets do
      for _, rest in ipairs { "", "x" .. fleets:sub(position + 1), "\n" .. fleets:sub(position) } do
        local succeeded, message =
          pcall(shoal.read.lowestoft_file, support.write(path, fleets:sub(1, position - 1) .. rest))
        assert(succeeded or message:find("x.dat", 1, true), message)
      end
    end
  end)
end)

describe("a Lowestoft folder", function()
  it("becomes stock data", function()
    local data = read({}, { name = "cod", note = "invented" })
    assert.same({ "cod", "invented", { [2020] = 130, [2021] = 20 } }, { data.name, data.note, data.catch })
    assert.same({ { 0.2, 0.2, 0.2 }, { 1, 2, 4 } }, { data.natural_mortality[2021], data.weight_start[2020] })
    assert.same({ true, false }, tables.pluck(data.surveys, "plus_group"))
    assert.same({}, context.warnings)
  end)

  it("is found by prefixed names", function()
    local renamed = {}
    for name, content in pairs(stock) do
      renamed[name], renamed["COD_" .. name:upper()] = false, content
    end
    assert.same(read {}, read(renamed))
  end)

  it("is found through an index file, by the files' codes", function()
    local files =
      { ["run.idx"] = "Cod\n1\nC:\\VPA\\A.DAT\nb.dat\nc.dat\nd.dat\ne.dat\n******\n", ["fleet.txt"] = fleets }
    for new, old in pairs { a = "cn", b = "cw", c = "sw", d = "nm", e = "mo" } do
      files[new .. ".dat"] = stock[old .. ".dat"]
    end
    local folder = folder_of(files)
    assert.same(read {}, values.copy(values.fields(shoal.read.lowestoft(folder))))
    assert.same(read {}, values.copy(values.fields(shoal.read.lowestoft(folder .. "/run.idx"))))
    assert.equal(folder .. "/e.dat", lowestoft.find(folder).maturity)
  end)

  it("adds discards to landings", function()
    local data = read {
      ["cn.dat"] = false,
      ["cw.dat"] = false,
      ["lanum.txt"] = stock["cn.dat"],
      ["wela.txt"] = stock["cw.dat"],
      ["laton.txt"] = file(1, 5, "131\n21"),
      ["dinum.txt"] = file(22, 1, "30 0 0\n0 0 0"),
      ["wedi.txt"] = file(23, 3, "0.5"),
    }
    assert.same({ 40, 0.625, 146 }, { data.catch_numbers[2020][1], data.weight_mid[2020][1], data.catch[2020] })
  end)

  it("folds older fish into the plus group, and keeps the catch", function()
    local data = read({}, { ages = "1-2" })
    assert.same({ { 10, 40 }, { 1, 3 }, 130 }, { data.catch_numbers[2020], data.weight_mid[2020], data.catch[2020] })
    assert.same({ 0.625, 0.5 }, { data.maturity[2020][2], data.maturity[2021][2] })
    assert.same({ 5, 25 }, data.surveys[1].numbers[2020])
  end)

  it("drops older fish when there is no plus group", function()
    local data = read({}, { ages = "1-2", plus_group = false })
    assert.same({ { 10, 30 }, { 5, 10 } }, { data.catch_numbers[2020], data.surveys[1].numbers[2020] })
    warned("age 3 of 'Trawl #2' was left out")
  end)

  it("takes options in place of files", function()
    local data = read(
      { ["nm.dat"] = false },
      { natural_mortality = 0.3, surveys = { "Eggs" }, files = { weight_start = "cw.dat" } }
    )
    assert.same({ 0.3, 6, 1 }, { data.natural_mortality[1], data.weight_start[2020][3], #data.surveys })
    assert.same({}, read({}, { files = { surveys = false } }).surveys)
  end)

  it("warns of what it assumes or leaves unused", function()
    read {
      ["mo.dat"] = false,
      ["mo_raw.dat"] = stock["mo.dat"],
      ["nm.dat"] = stock["nm.dat"]:gsub("2021", "2020"),
      ["cn.dat"] = file(2, 1, "10 -1 10\n20 0 0"),
    }
    warned("mo_raw.dat was taken for maturity", "nm.dat ends in 2020", "row 6, column 2: age 2")
  end)

  for message, case in pairs {
    ["found no file for maturity"] = { { ["mo.dat"] = false } },
    ["canum.txt and cn.dat could each hold"] = { { ["canum.txt"] = stock["cn.dat"] } },
    ["mo.dat, row 6, column 3: the value for age 3 in 2020 is above 1"] = { { ["mo.dat"] = file(6, 2, "0 1 100") } },
    ["sw.dat, row 6, column 2: the value for age 2 in 2020 is missing"] = { { ["sw.dat"] = file(4, 2, "1 -9 1") } },
    ["nm.dat covers 2020-2021 and ages 2-3"] = { { ["nm.dat"] = stock["nm.dat"]:gsub("1 3", "2 3") } },
    ["should hold the catch in weight by year"] = { { ["caton.txt"] = stock["cn.dat"] } },
    ['index.txt, row 4: there is no file "gone.dat"'] = { { ["index.txt"] = "Cod\n1\ncn.dat\ngone.dat\n" } },
    ["did you mean 'Eggs'"] = { {}, { surveys = { "eggs" } } },
    ["has only age 1"] = { { ["cn.dat"] = file(2, 1, "1\n2"):gsub("1 3", "1 1") } },
    ["has ages 1-3"] = { {}, { ages = "1-4" } },
  } do
    it("stops with: " .. message, function()
      support.fails(function()
        read(case[1], case[2])
      end, message)
    end)
  end
end)
