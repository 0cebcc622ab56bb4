-- Lua's own functions on Shoal's read-only tables.
local designs = require "support.designs"
local shoal = require "shoal"
local support = require "support"
local values = require "shoal.internal.base.values"

local function keys_by(...)
  local keys = {}
  for key in ... do
    keys[#keys + 1] = key
  end
  return table.concat(keys, " ")
end

describe("a read-only table", function()
  local view = values.view { 30, 10, 20, b = false, a = { 1 } }

  it("shows `next` its entries in the order of `pairs`", function()
    assert.equal("1 2 3 a b", keys_by(next, view))
    assert.equal(keys_by(pairs(designs.stock)), keys_by(next, designs.stock))
    assert.equal(keys_by(pairs(shoal.procedures)), keys_by(next, shoal.procedures))
    assert.is_nil(next(values.view {}))
    support.fails(function()
      select(2, next(view, 3))[1] = 2
    end, "read-only")
  end)

  it("has its length and items for the raw functions and the table library", function()
    assert.same({ 3, 3, 10, false }, { #view, rawlen(view), rawget(view, 2), rawget(view, "b") })
    assert.is_nil(rawget(designs.stock, "no such field"))
    assert.equal("30 10 20", table.concat(view, " "))
    assert.same({ 30, 10, 20 }, { table.unpack(view) })
    support.fails(function()
      table.sort(view)
    end, "read-only")
  end)

  it("is not empty in a worker", function()
    local tac = designs.stock.tac
    local procedure = shoal.procedure {
      name = "first",
      rule = function()
        return (next(tac))
      end,
    }
    assert.equal(pairs(tac)(), designs.run(designs.stock, procedure)("tac", 1)[2030])
  end)

  it("leaves a script's own stand-ins as Lua has them", function()
    local proxy = setmetatable({}, { __index = { 1 }, __len = os.time, __pairs = error })
    assert.same({ 0 }, { rawlen(proxy), next(proxy), rawget(proxy, 1) })
  end)
end)
