local shoal = require "shoal"
local support = require "support"
local at_age = shoal.at_age

local function fails(message, action, ...)
  local arguments = { ... }
  support.fails(function()
    action(table.unpack(arguments))
  end, message)
end

describe("gathered columns", function()
  local function read(text, gather)
    return (shoal.read.table(support.file("draws.csv", text), { gather = gather }))
  end

  it("are by age, by year or by both, and leave gaps absent", function()
    local text = "n.2,n.10,nx3,f2020_2,f2021_2,1999\n1,2,3,4,5,6\n7,NA,9,10,11,12\n"
    local rows = read(text, { n = "n.{age}", f = "f{year}_{age}", residuals = "{year}" })
    assert.same({ [2] = 1, [10] = 2 }, rows[1].n)
    assert.same({ [2] = 7 }, rows[2].n)
    assert.same({ [2020] = { [2] = 10 }, [2021] = { [2] = 11 } }, rows[2].f)
    assert.same({ [1999] = 6 }, rows[1].residuals)
    assert.equal(3, rows[1].nx3)
  end)

  it("keep their ages, so a model of other ages refuses them", function()
    local fields = { start_year = 2020, ages = "2-3", tac = { [2020] = 1 }, natural_mortality = 0.2, maturity = 1 }
    fields.weight_start, fields.weight_mid, fields.selectivity = 1, 1, 1
    fields.recruitment = shoal.recruitment.resampled { recruits = { 1, 2 } }
    fields.numbers = read("n_1,n_2\n5,6\n", { n = "n_{age}" })[1].n
    fails("by its file's headings", shoal.model.age_structured, fields)
  end)

  it("refuse what is unclear", function()
    fails('no column like "m_{age}"', read, "n_1,n_2\n1,2\n", { m = "m_{age}" })
    fails("Write {age}, {year} or both", read, "n_1,n_2\n1,2\n", { n = "n_{ages}" })
    fails('already has a column "n"', read, "n,n_2\n1,2\n", { n = "n_{age}" })
    fails('"n_1" and "n_01" mean the same', read, "n_1,n_01\n1,2\n", { n = "n_{age}" })
  end)
end)

describe("shoal.at_age", function()
  local f = { [2020] = { [2] = 1, [3] = 3 }, [2021] = { [2] = 2, [3] = 2 } }
  local weight = { [2] = 10, [3] = 100, [4] = 1000 }

  it("gives worked answers", function()
    assert.same(
      { [2020] = { [2] = 10, [3] = 100 }, [2021] = { [2] = 10, [3] = 100 } },
      at_age.combine({ f, weight }, math.max)
    )
    assert.same({ [2020] = 310, [2021] = 220 }, at_age.sum_product { f, weight })
    assert.equal(310, at_age.sum_product { f[2020], weight })
    assert.same({ [2] = 1.5, [3] = 2.5 }, at_age.mean(f, "2020+"))
    assert.same({ [2020] = { [2] = 0.5, [3] = 1.5 }, [2021] = { [2] = 1, [3] = 1 } }, at_age.relative(f, "2-3"))
    assert.same({ 0, 1, 3, 0 }, at_age.pad(f[2020], "1-4"))
  end)

  it("leaves out a year without a survey", function()
    assert.same({ [2020] = 310 }, at_age.sum_product { { [2019] = {}, [2020] = f[2020] }, { [2020] = weight } })
  end)

  it("names any other gap", function()
    fails("table 1 has no number for age 3 in 2019", at_age.sum_product, { { [2019] = { [2] = 1 }, [2020] = f[2020] } })
    fails("table 2 has no number for age 4 in 2020", at_age.sum_product, { weight, f })
    fails("table 2 has no 2021", at_age.sum_product, { f, { [2020] = weight } })
    fails("the formula gives no number for age 2", at_age.combine, { weight }, function() end)
    fails("has no 2019", at_age.mean, f, "2019-2020")
    fails("is not by year", at_age.mean, weight, 2020)
    fails("mean of 0 over ages 1-2", at_age.relative, { 0, 0, 1 }, "1-2")
    fails("no number for age 2", at_age.pad, { [1] = 1, [3] = 1 }, "1-4")
    fails("a table by age", at_age.pad, {}, "1-4")
  end)
end)
