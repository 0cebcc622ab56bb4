-- The state-space assessment beside SAM's own fits of four stocks, each with its model.cfg.
local likelihood = require "shoal.internal.assessment.state_space.likelihood"
local method = require "shoal.internal.assessment.state_space"
local shoal = require "shoal"
local support = require "support"

local function rows(path)
  local names, list = nil, {}
  for line in support.read(path):gmatch("[^\r\n]+") do
    local row = {}
    for cell in line:gmatch("[^,]+") do
      row[names and names[#row + 1] or #row + 1], row[#row + 1] = tonumber(cell) or cell, cell
    end
    list[#list + 1], names = names and row, names or row
  end
  return list
end

local function objectives(folder)
  local by_name = {}
  for _, row in ipairs(rows(folder .. "/expected_objective.csv")) do
    by_name[row.quantity] = row.value
  end
  return by_name
end

local our_names = {
  logFpar = "log_q",
  logQpow = "log_power",
  logSdLogFsta = "log_fishing_sd",
  logSdLogN = "log_process_sd",
  logSdLogObs = "log_sigma",
  logScale = "log_catch_multiplier",
  predVarObs = "log_variance_power",
}

-- SAM's estimates and modes, as our parameters.
local function point(folder, layout)
  local p = { log_numbers = {}, log_f = {} }
  for _, row in ipairs(rows(folder .. "/expected_parameters.csv")) do
    local name = our_names[row.name]
    if name then
      p[name] = p[name] or {}
      p[name][layout.pools[name][row.name == "logScale" and row.index .. " 0" or row.index].key] = row.estimate
    else
      p.atanh_fishing_correlation = row.estimate
    end
  end
  for _, row in ipairs(rows(folder .. "/expected_states.csv")) do
    if row.state == "logN" then
      p.log_numbers[layout.numbers_key[row.year][row.index]] = row.mode
    elseif row.state == "logF" then
      p.log_f[layout.fishing[row.index + 1].keys[row.year]] = row.mode
    end
  end
  return p
end

-- SAM's joint density has each missing value at its mode. We leave out those without a variance link.
local function missing_terms(folder, layout, p)
  local total = 0
  p.missing_error = {}
  for _, row in ipairs(rows(folder .. "/expected_observations.csv")) do
    local fleet = layout.fleets[row.fleet]
    if row.missing == 1 and fleet.link[row.age] then
      p.missing_error[("%s age %d in %d"):format(fleet.name, row.age, row.year)] = 0
    elseif row.missing == 1 then
      total = total + p.log_sigma[fleet.sd[row.age].key] + 0.5 * math.log(2 * math.pi)
    end
  end
  return total
end

for _, stock in ipairs { "north_sea_cod", "north_sea_herring", "cod_IN3", "nea_haddock" } do
  describe("the state-space assessment of " .. stock, function()
    local folder, settings
    setup(function()
      folder = support.outside("random_effects/sam_" .. stock)
      settings = { data = shoal.read.lowestoft(folder), sam_configuration = folder .. "/model.cfg" }
    end)

    it("has SAM's joint density at SAM's estimates", function()
      local layout = method.layout(method.declaration:check(settings))
      local p = point(folder, layout)
      local missing, terms = missing_terms(folder, layout, p), likelihood.evaluate(layout, p)
      local joint = terms.fishing + terms.recruitment + terms.survival + shoal.math.sum(terms.observations)
      assert.near(objectives(folder).joint_nll_at_mode, joint + missing, 1e-6)
    end)

    it("has SAM's objective, and its estimates and intervals", function()
      local fit = shoal.assessment.state_space(settings)
      assert.equal("converged", fit.verdict)
      assert.near(objectives(folder).marginal_nll, fit.objective, 1e-3)
      for _, row in ipairs(rows(folder .. "/expected_summary.csv")) do
        for theirs, ours in pairs { ssb = "spawning_biomass", fbar = "mean_f", R = "recruitment" } do
          for ending, field in pairs { [""] = "estimate", _low = "lower", _high = "upper" } do
            support.close(row[theirs .. ending], fit[field][ours][row.year], 0.005, theirs .. ending .. row.year)
          end
        end
      end
    end)
  end)
end
