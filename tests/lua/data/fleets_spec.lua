local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"
local tables = require "shoal.internal.base.tables"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

local function file(layout, body)
  return ("An invented stock\n1 2\n2020 2022\n1 3\n%d\n%s\n"):format(layout, body)
end

local function every_year(row)
  return file(1, (row .. "\n"):rep(3))
end

local stock = {
  ["cn.dat"] = every_year "40 30 10",
  ["cw.dat"] = file(2, "1 2 6"),
  ["sw.dat"] = file(2, "1 2 4"),
  ["nm.dat"] = file(3, "0.2"),
  ["mo.dat"] = file(2, "0 0.5 1"),
  ["survey.dat"] = "Surveys\n101\nEggs\n2020 2022\n1 1 0 0\n-1 -1\n1 9\n1 8\n1 7\n",
}

local discarding = {
  ["lf.dat"] = every_year "0.25 1 0.5",
  ["lw.dat"] = file(2, "2.5 2 8"),
  ["dw.dat"] = file(1, "0.5 0 4\n0 0 4\n0.5 0 4"),
  ["pf.dat"] = file(2, "0.1 0.2 0.6"),
  ["pm.dat"] = file(5, "0.25\n0.25\n0.5"),
  ["model.cfg"] = "$keyBiomassTreat\n# 0 is SSB\n -1 0\n\n$fbarRange\n# lowest and highest\n 1 2 \n",
}

local two_fleets = {
  ["cn_A.dat"] = every_year "30 10 0",
  ["cw_A.dat"] = file(2, "0.5 2 0"),
  ["cn_B.dat"] = every_year "10 20 10",
  ["cw_B.dat"] = file(2, "2.5 2 6"),
}

local function read(changes, options)
  local folder = support.file("cw.dat", ""):match("^(.*)/")
  for name, content in pairs(tables.merge(stock, changes)) do
    local path = folder .. "/" .. name
    os.remove(path)
    if content then
      local handle <close> = assert(io.open(path, "w"))
      handle:write(content)
    end
  end
  return shoal.read.lowestoft(folder, options), folder
end

local function plain(data)
  return values.copy(values.fields(data))
end

local function warned(...)
  support.contains(table.concat(context.warnings, "\n"), ...)
end

describe("spawning time, mean F and fleets", function()
  before_each(function()
    context.warnings = {}
  end)

  it("are absent when the files say nothing", function()
    local data = read { ["lf.dat"] = file(3, "1"), ["pf.dat"] = file(3, "0") }
    assert.same({ 0, "biomass" }, { #data.fleets, data.surveys[1].of })
    assert.is_nil(data.before_spawning or data.mean_f_ages)
  end)

  it("come from a SAM folder, whose totals stay the same", function()
    local data = plain(read(discarding))
    local fleet = data.fleets[1]
    assert.same({ 0.1, 0.2, 0.6 }, data.before_spawning.fishing[2020])
    assert.same({ 0.5, 0.5, 0.5 }, data.before_spawning.natural[2022])
    assert.same({ { 1, 2 }, "spawning_biomass" }, { data.mean_f_ages, data.surveys[1].of })
    assert.same({ { 10, 30, 5 }, { 30, 0, 5 } }, { fleet.landings_numbers[2021], fleet.discards_numbers[2021] })
    assert.same({ 125, 35, 160 }, { fleet.landings[2021], fleet.discards[2021], data.catch[2021] })
    assert.is_true(fleet.placeholders.discards_weight[2021][1])
  end)

  it("keep their sums in a plus group", function()
    local data = plain(read(discarding, { ages = "1-2" }))
    assert.near(125, data.fleets[1].landings[2020], 1e-12)
    assert.near(35, data.fleets[1].discards[2020], 1e-12)
    assert.near(0.3, data.before_spawning.fishing[2020][2], 1e-12)
  end)

  it("give way to options", function()
    local data = plain(read(discarding, { before_spawning = { fishing = 0, natural = 0 }, mean_f_ages = "2+" }))
    assert.same({ fishing = { 0, 0, 0 }, natural = { 0, 0, 0 } }, data.before_spawning)
    assert.same({ 2, 3 }, data.mean_f_ages)
  end)

  it("are cut with the years", function()
    local data = read(discarding)
    for _, cut in ipairs {
      data:up_to(2021),
      data:with { years = "2020-2021" },
      (read(discarding, { years = "2020-2021" })),
    } do
      assert.same({ 2020, 2021 }, tables.keys(plain(cut).fleets[1].discards))
    end
  end)

  it("come back from a saved folder", function()
    for _, changes in ipairs { discarding, two_fleets } do
      local data, folder = read(changes)
      data:save(folder .. "/saved")
      local before, after = plain(data), plain(shoal.read.folder(folder .. "/saved"))
      for _, name in ipairs { "fleets", "before_spawning", "mean_f_ages", "surveys" } do
        assert.same(before[name], after[name])
      end
    end
  end)

  it("add up to the catch where no file has the total", function()
    local data = plain(read(tables.merge(two_fleets, { ["cn.dat"] = false, ["cw.dat"] = false })))
    assert.same({ { 40, 30, 10 }, { 1, 2, 6 } }, { data.catch_numbers[2020], data.weight_mid[2020] })
    assert.same({ 35, 125 }, { data.fleets[1].landings[2020], data.fleets[2].landings[2020] })
  end)

  it("leave the totals alone when the parts are wrong", function()
    assert.equal(0, #read(tables.merge(two_fleets, { ["cn_A.dat"] = stock["cn.dat"] })).fleets)
    assert.equal(0, #read({ ["lf.dat"] = every_year "0.5 1.2 1" }).fleets)
    warned("by more than 5% in 2020-2022", "row 6, column 2: the value for age 2 in 2020 is more than the whole catch")
  end)

  for message, changes in pairs {
    ["but the ages are 1-3"] = { mean_f_ages = "2-4" },
    ["before_spawning"] = { before_spawning = { fishing = 1.5 } },
    ["needs landings or discards"] = { fleets = { { name = "idle" } } },
  } do
    it("are refused with: " .. message, function()
      local data = read {}
      support.contains(select(2, pcall(data.with, data, changes)), message)
    end)
  end
end)
