local support = require "support"

local function inspect(path, ...)
  local run = support.shoal({ "inspect", path, ... }, { folder = support.project })
  return run.stdout .. run.stderr, run.status
end

describe("shoal inspect", function()
  it("tells series, matrices and other tables apart", function()
    support.contains(inspect "scripts/studies/redfish/data/indices.csv", "shoal.read.series", "1990-2013, 2015-2020")
    support.contains(inspect "scripts/studies/pollock/data/weight_mid_kg.csv", "Years 1982-2010, ages 2-13", "0.943")
    support.contains(inspect "scripts/studies/redfish/data/published_2025.csv", "shoal.read.table", "36 rows")
    support.contains(inspect(support.file("a.csv", "year,age,n,f\n2020,1,5,0.1\n")), "shoal.read.table")
  end)

  it("shows how it read a file, and takes the options that settle a doubt", function()
    local path = support.file("a.csv", "A title\n\nyear;catch\n2020;1.234\n")
    local text, status = inspect(path)
    support.contains(text, "row 4, column 2", "Set `decimal`")
    assert.equal(1, status)
    support.contains(inspect(path, "--decimal", ","), "header is row 3", '";"', "1234")
  end)

  it("reads Lowestoft files, saved models and folders", function()
    support.contains(
      inspect(support.file("cn.dat", "Catch\n1 2\n2020 2021\n1 2\n1\n5 6\n7 8\n")),
      "Lowestoft",
      "Years 2020-2021, ages 1-2"
    )
    support.contains(inspect "tests/stored/model_v1.json", "ages 1-3", "starts in 2022", "An invented stock.")
    local folder = support.folder()
    support.contains(inspect(folder), "neither Lowestoft files nor")
    require("shoal")
      .stock_data({
        ages = "1-2",
        catch = { [2020] = 1, [2021] = 2 },
        natural_mortality = 0.2,
        maturity = 1,
        weight_start = 1,
        weight_mid = 1,
      })
      :save(folder)
    support.contains(inspect(folder), "shoal.read.folder", "catches 2020-2021, ages 1-2 with a plus group")
  end)
end)
