local asap = require "shoal.internal.data.read.asap"
local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

-- Invented: two years, two ages, two fleets and three indices.
local blocks = {
  { "header", "2\n2020\n2\n2\n1\n3" },
  { "mortality", "0.3 0.2\n0.3 0.2" },
  { "spawning", "0\n0" },
  { "maturity", "0.5 1\n0.5 1" },
  { "weights", "3\n1 2\n1 2\n0.5 1\n0.5 1\n2 4\n2 4" },
  { "pointers", "1\n2\n3\n1\n1\n1\n2\n3" },
  { "selectivity", "1\n1\n1\n1\n1" .. ("\n0 0 0 0"):rep(8) },
  { "fleet_ages", "1 1\n2 2" },
  { "reporting", "1 2\n1\n0\n1 1" },
  { "catch", "0.5 0.5 30\n10 10 30\n0 5 20\n0 0 0" },
  { "discards", "1 0 5\n0 0 0\n0 0 0\n0 0 0" },
  { "release", ("0 0\n"):rep(4) },
  { "units", "1 2 2\n2 2 2\n3 1 1" },
  { "months", "4 1 1" },
  { "index_options", "-1 -1 -1\n1 1 1\n1 2 1\n2 2 2" },
  { "flags", "1 0 0\n1 1 0" },
  { "index_selectivity", ("0 0 0 0\n"):rep(24) },
  { "first_index", "2020 28 0.2 0.25 0.75 50\n2021 10 0.2 1 1 0" },
  { "other_indices", "2020 -999 1 0 0 0\n2021 7 1 0 0 0\n2020 1 1 0 0 0\n2021 2 1 0 0 0" },
  { "ending", "-23456\n#$trawl\n#$line\n#$spring\n#$age 2\n#$old" },
}

local function text_with(changes)
  local parts = { "# ASAP VERSION 3.0" }
  for _, block in ipairs(blocks) do
    table.insert(parts, ("# %s\n%s"):format(block[1], changes[block[1]] or block[2]))
  end
  return table.concat(parts, "\n")
end

local function read(changes, options)
  return values.copy(values.fields(shoal.read.asap(support.file("x.dat", text_with(changes)), options)))
end

local function warned(...)
  support.contains(table.concat(context.warnings, "\n"), ...)
end

describe("an ASAP3 file", function()
  before_each(function()
    context.warnings = {}
  end)

  it("pools fleets and discards, each scaled to its weight", function()
    local data = read {}
    assert.same({ [2020] = 55, [2021] = 30 }, data.catch)
    assert.same({ [2020] = { 20, 15 }, [2021] = { 10, 10 } }, data.catch_numbers)
    assert.same({ { 0.75, 2 + 10 / 15 }, { 1, 2 } }, { data.weight_mid[2020], data.weight_mid[2021] })
    assert.same({ { 0.5, 1 }, { 0.3, 0.2 } }, { data.weight_start[2020], data.natural_mortality[2021] })
    assert.same({ 1.5, 5.5 }, read({}, { scale_catch_numbers = false }).catch_numbers[2020])
  end)

  it("gives catch without ages those of the rest, and leaves out a year with none", function()
    local data = read { catch = "-999 -999 30\n10 10 30\n0 0 0\n0 0 30", discards = ("0 0 0\n"):rep(4) }
    assert.same({ [2021] = { 20, 20 } }, data.catch_numbers)
    warned("part of the catch has no ages in 2021")
  end)

  it("gives indices in their units, with numbers where ages were sampled", function()
    local spring, single, unused = table.unpack(read({}).surveys)
    assert.same({ "spring", 3, "biomass" }, { spring.name, spring.month, spring.of })
    assert.same({ { [2020] = 28, [2021] = 10 }, { [2020] = { 2, 6 } } }, { spring.index, spring.numbers })
    assert.same({ "age 2", "numbers", { [2021] = { [2] = 7 } } }, { single.name, single.of, single.numbers })
    assert.is_nil(unused)
    warned("'old' is switched off")
    assert.equal(2, read({}, { surveys = { "old" } }).surveys[1].index[2021])
  end)

  it("adds huge whole numbers without wrapping round", function()
    local data = read { catch = "1 1 9223372036854775807\n10 10 30\n0 5 20\n0 0 0" }
    support.close(2 ^ 63, data.catch[2020], 1e-15)
  end)

  it("turns proportions of biomass into numbers", function()
    assert.same({ 3.5, 5.25 }, read({ units = "1 2 2\n1 2 2\n3 1 1" }).surveys[1].numbers[2020])
  end)

  it("gives the spawning time, the ages of mean F and each fleet", function()
    local data = read { spawning = "0\n0.25", reporting = "2 2\n1\n0\n0.4 1" }
    assert.same({ fishing = { 0.25, 0.25 }, natural = { 0.25, 0.25 } }, data.before_spawning)
    assert.same({ 2 }, data.mean_f_ages)
    local trawl, line = table.unpack(data.fleets)
    assert.same({ "trawl", 0.4, "line" }, { trawl.name, trawl.discard_mortality, line.name })
    assert.same({ { 10, 10 }, { 10, 0 } }, { trawl.landings_numbers[2020], trawl.discards_numbers[2020] })
    assert.same({ 30, 5, 20 }, { trawl.landings[2020], trawl.discards[2020], line.landings[2020] })
    assert.same({ { 0, 5 }, {} }, { line.landings_numbers[2020], line.discards })
    assert.is_nil(read({}).before_spawning)
  end)

  it("warns of a weighted average F", function()
    read { reporting = "1 2\n2\n0\n1 1" }
    warned("weights its average F by numbers")
  end)

  it("warns of what it assumes or leaves unused", function()
    local data = read { months = "-1 1 1", ending = "" }
    assert.same({ 6, "index_1" }, { data.surveys[1].month, data.surveys[1].name })
    warned("was put at mid-year", "may be cut short")
  end)

  for message, changes in pairs {
    ["row 3, column 1: this is not an ASAP3 input file"] = { header = "Catch in numbers\n1 2" },
    ["row 3, column 1: expected the number of years"] = { header = "2000000000\n2020\n2\n2\n1\n3" },
    ["row 13: natural mortality in 2022 needs 2"] = { header = "3\n2020\n2\n2\n1\n3", spawning = "0\n0 0" },
    ["row 10: natural mortality in 2020 needs 2"] = { mortality = "0.3\n0.3 0.2" },
    ["row 17, column 2: maturity in 2021 must be from 0 to 1"] = { maturity = "0.5 1\n0.5 2" },
    ["row 27, column 1: expected a weight pointer"] = { pointers = "4\n2\n3\n1\n1\n1\n2\n3" },
    ["must cover at least two years"] = { catch = "1 1 3\n1 1 3\n0 0 0\n0 0 -9" },
    ["expected the year 2020 of 'spring'"] = { first_index = "2019 28 0.2 1 1 50\n2021 10 0.2 1 1 0" },
    ["catch[2020] must be a number"] = { catch = "0 1 1e308\n1 1 3\n0 1 1e308\n0 0 0" },
    ["the month of an index must be"] = { months = "14 1 1" },
    ["fecundity in place of maturity"] = { spawning = "1\n0" },
    ["before index 'age 2' in 2020"] = { other_indices = "", ending = "#$a\n#$b\n#$c\n#$age 2\n#$e" },
  } do
    it("stops with: " .. message, function()
      support.fails(function()
        read(changes)
      end, "x.dat", message)
    end)
  end

  it("is refused, with its name, when it loses any line of numbers", function()
    local content, path = text_with {}, support.file("x.dat", "")
    for first, last in content:gmatch("()\n%d[^\n]*()") do
      support.fails(function()
        shoal.read.asap(support.write(path, content:sub(1, first - 1) .. content:sub(last)))
      end, "x.dat")
    end
  end)

  it("is recognised with or without its comments", function()
    assert.is_true(asap.sniff(text_with {}))
    assert.is_true(asap.sniff((text_with({}):gsub("#[^\n]*", ""))))
    assert.is_false(asap.sniff("year,catch\n2020,1\n"))
  end)
end)
