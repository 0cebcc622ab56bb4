local ranges = require "shoal.internal.base.ranges"
local registry = require "shoal.internal.base.registry"
local support = require "support"
local types = require "shoal.internal.base.types"
local values = require "shoal.internal.base.values"

local fails = support.fails

describe("the field registry", function()
  local noise = types.record {
    { "sd", types.non_negative, required = true, meaning = "Spread." },
    { "rho", types.correlation, default = 0, meaning = "Autocorrelation." },
  }
  local declaration = registry.declare {
    name = "example",
    summary = "An example.",
    fields = {
      { "capacity", types.positive, required = true, meaning = "Size." },
      { "noise", noise, meaning = "Noise." },
      { "months", types.list(types.integer { min = 1, max = 12 }), meaning = "Months." },
      { "tac", types.by_year(types.non_negative), meaning = "TACs." },
    },
  }
  local function refuses(input, ...)
    fails(function()
      declaration:check(input)
    end, "registry_spec.lua:", ...)
  end

  it("fills defaults into a copy", function()
    local input = { capacity = 5, noise = { sd = 1 } }
    assert.same({ capacity = 5, noise = { sd = 1, rho = 0 } }, declaration:check(input))
    assert.same({ sd = 1 }, input.noise)
  end)

  it("names the field, the cause and the nearest valid name", function()
    refuses({ capcity = 5 }, "unknown field 'capcity' (did you mean 'capacity'?)")
    refuses({ capacity = 5, noise = { sd = 1, roh = 0 } }, "did you mean 'rho'?) in noise")
    refuses({}, "capacity is missing")
    refuses({ capacity = 0 }, "capacity must be a number above 0, not 0")
    refuses({ capacity = 0 / 0 }, "not NaN")
    refuses({ capacity = math.huge }, "not inf")
    refuses({ capacity = "5" }, 'not "5"')
    refuses({ capacity = 5, months = { 1, 2.5 } }, "months[2] must be a whole number from 1 to 12")
    refuses({ capacity = 5, months = { 1, nil, 3 } }, "months[2] is nil")
    refuses({ capacity = 5, tac = { ["2024"] = 1 } }, "each key must be a year")
    refuses({ 5 }, "an entry has no name")
  end)

  it("merges named fields in a variant, replaces the rest and removes on false", function()
    local input = { capacity = 5, noise = { sd = 1, rho = 0.5 }, months = { 1, 2 }, tac = { [2024] = 1 } }
    assert.same(
      { capacity = 5, noise = { sd = 2, rho = 0.5 }, months = { 3 } },
      declaration:vary(input, { noise = { sd = 2 }, months = { 3 }, tac = false })
    )
  end)
end)

describe("a value", function()
  local value = values.new(values.kind("thing", "support", { "colour" }), { name = "a", sizes = { 1, 2 } })

  it("reads like a table", function()
    assert.same({ 1, 2 }, { table.unpack(value.sizes) })
    assert.is_nil(value.colour)
    fails(function()
      return value.size
    end, "did you mean 'sizes'?")
  end)

  it("cannot be changed at any depth", function()
    fails(function()
      value.name = "b"
    end, "read-only")
    fails(function()
      value.sizes[1] = 3
    end, "read-only")
  end)
end)

describe("a range", function()
  it("reads the papers' forms", function()
    assert.same({ 5, 6, 7 }, ranges.expand("5-7"))
    assert.same({ 10, 11, 12 }, ranges.expand("10+", 12))
    assert.same({ 5, 9 }, ranges.expand { 9, 5 })
    assert.same({ 1, 3, 4 }, ranges.expand("1, 3\u{2013}4"))
    assert.equal("1, 3-4", ranges.describe { 1, 3, 4 })
  end)

  it("refuses anything else", function()
    for _, bad in ipairs { "9-5", "", "5-", "a", "5-7+", 2.5, {}, { "5-9" }, { first = 1 }, true } do
      assert.is_false(ranges.is_valid(bad))
    end
  end)
end)
