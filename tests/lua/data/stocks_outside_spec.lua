local context = require "shoal.internal.base.context"
local lowestoft = require "shoal.internal.data.read.lowestoft"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

-- The first and last year with a catch, and the years between that have none.
local inputs = {
  ["stocks/CCGOMyt"] = { 1985, 2016 },
  ["stocks/CCGOMyt/ASAP_CCGOMyt_.dat"] = { 1985, 2016 },
  ["stocks/GBhaddock"] = { 1931, 2016 },
  ["stocks/GBhaddock/ASAP_GBhaddock_.dat"] = { 1931, 2016 },
  ["stocks/GOMcod"] = { 1982, 2016 },
  ["stocks/GOMcod/GOMCOD_ASAP.dat"] = { 1982, 2016 },
  ["stocks/NScod"] = { 1963, 2016 },
  ["stocks/NScod/ASAP_NScod.dat"] = { 1963, 2016 },
  ["stocks/NScod/ASAP_NScod_.dat"] = { 1963, 2016 },
  ["stocks/SNEMAYT"] = { 1973, 2016 },
  ["stocks/SNEMAYT/SNEMAYT_ASAP.dat"] = { 1973, 2016 },
  ["stocks/USAtlHerring"] = { 1965, 2014 },
  ["stocks/WBSS_fleets"] = { 1991, 2021 },
  ["stocks/bsb_north/north.dat"] = { 1989, 2021 },
  ["stocks/celtic_asap/celtic.dat"] = { 1958, 2016 },
  ["stocks/celtic_sam"] = { 1958, 2016 },
  ["stocks/cod4/csv"] = { 1963, 2004 },
  ["stocks/herringVar"] = { 1988, 2017, 1993 },
  ["stocks/mack"] = { 1980, 2015 },
  ["stocks/nsas2021"] = { 1947, 2020 },
  ["stocks/ple7a/csv"] = { 1964, 2003 },
  ["stocks/ple7d"] = { 2006, 2015 },
  ["stocks/ple7e/PLE7EIND_C.DAT"] = { 1980, 2023 },
  ["stocks/ple7e/PLE7EIND_L.DAT"] = { 1980, 2023 },
  ["stocks/wham_ex1/ex1_SNEMAYT.dat"] = { 1973, 2016 },
  ["random_effects/sam_cod_IN3"] = { 1976, 2016, 1998, 2001 },
  ["random_effects/sam_nea_haddock"] = { 1950, 2018 },
  ["random_effects/sam_north_sea_cod"] = { 1963, 2014 },
  ["random_effects/sam_north_sea_herring"] = { 1947, 2014, 1978, 1979 },
  ["published/ices_cod_mse/data"] = { 1963, 2020 },
  ["published/ices_plaice_mse/data"] = { 1980, 2020 },
}

local function read(path, options)
  local reader = path:find("%.dat$") and "asap"
    or (path:find("/csv$") or path:find("/data$")) and "folder"
    or "lowestoft"
  return shoal.read[reader](support.outside(path), options)
end

describe("public stocks", function()
  for path, years in pairs(inputs) do
    it("read as they stand, and come back from a saved folder: " .. path, function()
      context.warnings = {}
      local data, folder = read(path), support.folder()
      assert.same(years, { data.first_year, data.last_year, table.unpack(values.copy(data.unknown_catch_years)) })
      assert.is_nil(table.concat(context.warnings):find("cut short"))
      data:save(folder)
      local back = shoal.read.folder(folder, { years = data.last_year - 5 .. "+" })
      support.close(data.catch[data.last_year], back.catch[data.last_year], 1e-9)
      assert.equal(0, support.shoal({ "inspect", support.outside(path) }).status)
    end)
  end

  it("give the same catch in both formats, within 1%", function()
    for _, path in ipairs {
      "CCGOMyt/ASAP_CCGOMyt_.dat",
      "GBhaddock/ASAP_GBhaddock_.dat",
      "NScod/ASAP_NScod_.dat",
      "SNEMAYT/SNEMAYT_ASAP.dat",
      "GOMcod/GOMCOD_ASAP.dat",
    } do
      local other = read("stocks/" .. path:match("^[^/]*"))
      for year, catch in pairs(read("stocks/" .. path).catch) do
        support.close(catch, other.catch[year], 0.01, path .. " " .. year)
      end
    end
  end)

  it("keep a plus group that began at a younger age", function()
    local whole, grouped = read("stocks/nsas2021"), read("stocks/nsas2021", { ages = "0-8" })
    assert.is_nil(whole.catch_numbers[1947][9])
    assert.equal(whole.catch_numbers[1947][8], grouped.catch_numbers[1947][8])
    assert.equal(whole.catch_numbers[2020][8] + whole.catch_numbers[2020][9], grouped.catch_numbers[2020][8])
  end)

  it("give the landings alone where early discards are unknown", function()
    assert.equal(1980, read("stocks/ple7d", { files = { discards_numbers = false } }).first_year)
  end)

  it("have no other file that passes for an index file", function()
    local listing <close> = io.popen("find " .. support.quote(support.outside("")) .. " -type f")
    for path in listing:lines() do
      local file <close> = assert(io.open(path, "rb"))
      local is_index = path:find("/index%.") ~= nil or path:find("EIND_") ~= nil
      assert.equal(is_index, lowestoft.is_index(file:read(4096) or "", path:match("^(.*)/")), path)
    end
  end)
end)
