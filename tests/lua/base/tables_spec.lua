local tables = require "shoal.internal.base.tables"

describe("tables.same", function()
  it("compares plain tables by content, with NaN equal to itself", function()
    assert.is_true(tables.same({ 1, { a = 0 / 0, b = false } }, { 1.0, { a = 0 / 0, b = false } }))
    for _, other in ipairs { {}, { a = {} }, { a = { 2 } }, { a = { 1 }, b = 1 }, { b = { 1 } }, 0 / 0, false } do
      assert.is_false(tables.same({ a = { 1 } }, other))
      assert.is_false(tables.same(other, { a = { 1 } }))
    end
    assert.is_false(tables.same(setmetatable({}, {}), {}))
  end)

  it("stops at tables that hold themselves", function()
    local first, second = {}, {}
    first[1], second[1] = first, second
    assert.is_false(pcall(tables.same, first, second))
  end)
end)
