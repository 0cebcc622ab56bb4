-- Checks the settings against the data, and lays both out as the likelihood reads them.
local at_age = require "shoal.internal.data.at_age"
local composition = require "shoal.internal.assessment.catch_at_age.composition"
local context = require "shoal.internal.base.context"
local declaration = require "shoal.internal.assessment.catch_at_age.fields"
local deviations = require "shoal.internal.assessment.catch_at_age.deviations"
local errors = require "shoal.internal.base.errors"
local inputs = require "shoal.internal.assessment.inputs"
local mean_f = require "shoal.internal.assessment.mean_f"
local population = require "shoal.internal.assessment.catch_at_age.population"
local ranges = require "shoal.internal.base.ranges"
local selectivity = require "shoal.internal.assessment.catch_at_age.selectivity"
local spawning = require "shoal.internal.assessment.spawning"
local tables = require "shoal.internal.base.tables"
local types = require "shoal.internal.base.types"

local layout = {}

---@class shoal.CatchAtAgeLayout
---@field settings table
---@field data table the stock data's fields
---@field ages integer[]
---@field exploitable_ages integer[]
---@field mean_f_ages? integer[]
---@field first integer the first year of catches
---@field last integer and the last
---@field years integer[] from the first to one after the last
---@field fished integer[] the years with a catch above zero, or an unknown one
---@field landed integer[] those of them whose catch is known, at least at some ages
---@field lag integer
---@field has_free_recruits? true the parameters are then `log_recruits`, and the residuals follow from them
---@field is_integrated? true the q's, sigmas and estimated sd's are then parameters
---@field fishery_deviations? shoal.SelectivityDeviations
---@field deviations shoal.SelectivityDeviations[] the fishery's and the surveys'
---@field biology table<string, table<integer, shoal.AtAge>> M, maturity and weights, by year and age
---@field unfished shoal.AtAge numbers per recruit in the first year
---@field spawners_per_recruit number
---@field composition? shoal.Composition of the catch
---@field blocks { first: integer, last: integer, curve: table }[]
---@field surveys table[]

local function fail(path, ...)
  types.fail(declaration:at(table.unpack(path)), ...)
end

local function by_year(resolved, years, at)
  local rows = {}
  for position, row in ipairs(at_age.rows(resolved, years, at)) do
    rows[years[position]] = row
  end
  return rows
end

local function add_biology(self)
  self.biology = {}
  for _, name in ipairs { "natural_mortality", "maturity", "weight_start", "weight_mid" } do
    self.biology[name] = by_year(self.data[name], self.years, declaration:at("data", name))
  end
  for year, row in pairs(self.biology.natural_mortality) do
    for age, mortality in pairs(row) do
      if mortality == 0 then
        fail({ "data" }, "has no natural mortality at age %d in %d. It must be above 0", age, year)
      end
    end
    if self.lag == 0 and self.biology.maturity[year][self.ages[1]] > 0 then
      fail({ "data" }, "has mature fish of age %d, but with no lag recruits cannot be their own parents", self.ages[1])
    end
  end
  self.unfished = population.per_recruit(self, 0)
  self.spawners_per_recruit = spawning.biomass(self.data, self.ages, self.first, self.unfished)
  if self.spawners_per_recruit == 0 then
    fail({ "data" }, "has no spawners: maturity times weight_start is 0 at every age in %d", self.first)
  end
end

local function catch_composition(self, first, last)
  local years = tables.filter(self.fished, function(year)
    return year >= first and year <= last
  end)
  return composition.prepare(self.data.catch_numbers, {
    years = years,
    ages = self.settings.composition_ages,
    youngest = self.ages[1],
    oldest = self.ages[#self.ages],
    weight = self.settings.composition_weight,
  }, declaration:at("composition_ages"))
end

local function new_curve(self, settings, own, at)
  local shared = { stock_ages = self.ages, ages = self.ages, unfished = self.unfished, block = 1, blocks = 1 }
  return selectivity.new(settings, tables.merge(shared, own), at)
end

local function add_blocks(self)
  local settings = self.settings.selectivity
  local firsts = tables.join(settings.blocks[1] == self.first and {} or { self.first }, settings.blocks)
  self.blocks = tables.map(firsts, function(first, index)
    local last = (firsts[index + 1] or self.last + 1) - 1
    if last < first or last > self.last then
      fail(
        { "selectivity", "blocks" },
        "must be rising years within those of the catches, %d-%d",
        self.first,
        self.last
      )
    end
    local own = { owner = "the fishery from " .. first, composition = catch_composition(self, first, last) }
    own.block, own.blocks = index, #firsts
    return { first = first, last = last, curve = new_curve(self, settings, own, declaration:at("selectivity")) }
  end)
end

-- The partial totals of ages that the survey can see.
local function partial_totals(survey, curve)
  local usable = {}
  for year, partial in pairs(survey.partial) do
    usable[year] = inputs.raise(partial, function(age)
      return curve.values and curve.values[math.min(age, curve.flat_from)] or 1
    end, curve.ages) and partial
  end
  return usable
end

local function index_years(self, survey, partial, settings)
  local years, early = {}, {}
  for year in pairs(tables.merge(survey.index, partial)) do
    local value = partial[year] and partial[year].value or survey.index[year]
    if year < self.first then
      table.insert(early, year)
    elseif year <= self.last + 1 then
      years[#years + 1] = value > 0 and year
        or fail(
          { "data" },
          "has an index of 0 for '%s' in %d, which has no log. Leave that year out",
          survey.name,
          year
        )
    end
  end
  if early[1] then
    local text = "%sthe fit leaves out '%s' in %s, before the first catch"
    context.warn(text, errors.prefix(errors.place()), survey.name, ranges.describe(early))
  end
  if #years < (settings.q and 1 or 2) then
    fail({ "data" }, "has too few years of the index '%s' in %d-%d", survey.name, self.first, self.last + 1)
  end
  return years
end

-- It sees all the spawners, so it has no selectivity and no composition.
local function spawner_survey(self, survey, settings, at)
  if next(settings.selectivity) or settings.composition_ages or settings.composition_weight then
    types.fail(at, "measures the spawning biomass, so only `q` and `sigma` apply")
  end
  local curve = new_curve(self, { form = "fixed", values = 1 }, { owner = ("'%s'"):format(survey.name) }, at)
  local years = index_years(self, survey, {}, settings)
  return { name = survey.name, data = survey, settings = settings, years = years, curve = curve, partial = {} }
end

-- An index that is the total of the numbers at age sees only their ages.
local function new_survey(self, survey)
  local at, oldest = declaration:at("surveys", survey.name), self.ages[#self.ages]
  local settings = self.settings.surveys[survey.name] or { selectivity = {} }
  if survey.of == "spawning_biomass" then
    return spawner_survey(self, survey, settings, at)
  end
  local first, last = inputs.span(survey.numbers)
  local own = { owner = ("'%s'"):format(survey.name) }
  own.ages = first
      and (survey.is_total or first == last)
      and tables.sequence(first, survey.plus_group and oldest or last)
    or nil
  own.composition = composition.prepare(survey.numbers, {
    years = self.years,
    ages = settings.composition_ages,
    oldest = survey.plus_group and oldest or nil,
    weight = settings.composition_weight or self.settings.composition_weight,
  }, types.inside(at, "composition_ages"))
  local default = own.composition and { form = "free" } or own.ages and { form = "fixed", values = 1 }
  local curve = settings.selectivity.form and settings.selectivity
    or tables.merge(default or { form = "fishery" }, settings.selectivity)
  curve = new_curve(self, curve, own, types.inside(at, "selectivity"))
  local partial = partial_totals(survey, curve)
  local years = index_years(self, survey, partial, settings)
  local weight = survey.of == "biomass" and (survey.weight or self.data.weight_mid)
  return {
    name = survey.name,
    data = survey,
    settings = settings,
    years = years,
    weight = weight and by_year(weight, years, declaration:at("data", "surveys", survey.name, "weight")),
    composition = own.composition,
    curve = curve,
    partial = partial,
  }
end

local function add_surveys(self)
  local names = tables.pluck(self.data.surveys, "name")
  for name in pairs(self.settings.surveys) do
    if not tables.find(names, name) then
      fail({ "surveys" }, "names a survey that the data lack: %s", errors.unknown(name, names))
    end
  end
  self.surveys = tables.map(self.data.surveys, function(survey)
    return new_survey(self, survey)
  end)
end

local function check_priors(self)
  for index, prior in ipairs(self.settings.priors) do
    local last = prior.of == "fishing_mortality" and self.last or self.last + 1
    if prior.of == "q" and (prior.year or not tables.named(self.surveys, prior.survey)) then
      fail({ "priors", index }, "needs the name of one of the data's surveys as its `survey`, and no year")
    elseif prior.of ~= "q" and (prior.survey or not prior.year or prior.year < self.first or prior.year > last) then
      fail({ "priors", index }, "needs a `year` in %d-%d, and no survey", self.first, last)
    end
  end
end

-- A setting of the other curve would be ignored. Its default cannot be told from a given value, and passes.
local function check_recruitment(recruitment, data)
  local unused = recruitment.form == "hockey_stick" and "steepness" or "breakpoint"
  local default = declaration:check({ data = data }).recruitment
  if recruitment[unused] ~= default[unused] then
    local message = 'does not apply to the form "%s". In a refit, `false` removes it'
    fail({ "recruitment", unused }, message, recruitment.form)
  end
end

---@param settings table checked by the declaration
---@return shoal.CatchAtAgeLayout
function layout.new(settings)
  local data = inputs.of(settings.data)
  local self = { settings = settings, data = data, first = data.first_year, last = data.last_year }
  self.ages, self.years = ranges.expand(data.ages), tables.sequence(self.first, self.last + 1)
  self.lag = settings.recruitment.lag or self.ages[1]
  self.fished = tables.filter(self.years, function(year)
    return year <= self.last and data.catch[year] ~= 0
  end)
  self.landed = tables.filter(self.fished, function(year)
    return data.catch[year] or data.partial_catch[year]
  end)
  local exploitable, reason = at_age.select(settings.exploitable_ages, self.ages)
  self.exploitable_ages = exploitable or fail({ "exploitable_ages" }, "is %s", reason)
  self.mean_f_ages = mean_f.ages(settings, data, declaration:at("mean_f_ages"))
  if not self.landed[1] then
    fail({ "data" }, "must have a catch above zero in some year")
  end
  check_recruitment(settings.recruitment, settings.data)
  add_biology(self)
  self.composition = catch_composition(self, self.first, self.last)
  add_blocks(self)
  add_surveys(self)
  deviations.add(self)
  check_priors(self)
  return self
end

return layout
