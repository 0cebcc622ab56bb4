-- SAM's own numbers and F at age, with the shares and ages that we read, must give SAM's spawning biomass and Fbar.
local at_age = require "shoal.internal.data.at_age"
local context = require "shoal.internal.base.context"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

context.holds_warnings = true

local function states_of(folder)
  local states = { logN = {}, logF = {} }
  for line in io.lines(folder .. "/expected_states.csv") do
    local name, index, year, mode = line:match("^(%a+),(%d+),(%d+),([^,]+)")
    if name then
      states[name][year .. " " .. index] = math.exp(tonumber(mode))
    end
  end
  return states
end

local function f_keys(folder, first_age)
  local file <close> = assert(io.open(folder .. "/model.cfg"))
  local keys, age = {}, first_age
  for key in file:read("a"):gsub("#[^\n]*", ""):match("%$keyLogFsta%s*([^\n]*)"):gmatch("%S+") do
    keys[age], age = key, age + 1
  end
  return keys
end

for _, name in ipairs { "cod_IN3", "nea_haddock", "north_sea_cod", "north_sea_herring" } do
  it("the files of " .. name .. " give SAM's spawning biomass and mean F", function()
    local folder = support.outside("random_effects/sam_" .. name)
    local data = values.copy(values.fields(shoal.read.lowestoft(folder)))
    local states, keys, checked = states_of(folder), f_keys(folder, data.ages[1]), 0
    local shares = data.before_spawning
    for line in io.lines(folder .. "/expected_summary.csv") do
      local year, biomass, mean_f = line:match("^(%d+),([^,]+),[^,]+,[^,]+,[^,]+,([^,]+)")
      if year and tonumber(year) <= data.last_year then
        local function at(quantity, age)
          return at_age.in_year(quantity, tonumber(year))[age]
        end
        local spawners, total_f = 0, 0
        for _, age in ipairs(data.ages) do
          local f, m = states.logF[year .. " " .. keys[age]] or 0, at(data.natural_mortality, age)
          local alive = shares and math.exp(-at(shares.fishing, age) * f - at(shares.natural, age) * m) or 1
          local mature = states.logN[year .. " " .. age] * at(data.maturity, age)
          spawners = spawners + mature * at(data.weight_start, age) * alive
        end
        for _, age in ipairs(data.mean_f_ages) do
          total_f = total_f + states.logF[year .. " " .. keys[age]]
        end
        assert.near(1, spawners / tonumber(biomass), 1e-9)
        assert.near(tonumber(mean_f), total_f / #data.mean_f_ages, 1e-9)
        checked = checked + 1
      end
    end
    assert.is_true(checked > 20)
  end)
end
