local text_table = require "shoal.internal.base.text_table"

describe("a text table", function()
  local columns, rows = { "stock", "catch\nkt", "B" }, { { "Grønland", "9.2", 310 }, {}, { "cod", nil, 5 } }

  it("aligns by characters, not bytes", function()
    local expected =
      "stock     catch    B\n             kt\n--------  -----  ---\nGrønland    9.2  310\n\ncod                5\n"
    assert.equal(expected, text_table.render { columns = columns, rows = rows, width = 20 })
  end)

  it("repeats the key columns in each panel when it is too wide", function()
    local text = text_table.render { columns = columns, rows = rows, width = 19 }
    assert.equal("\n\nstock       B\n--------  ---\nGrønland  310\n\ncod         5\n", text:match("\n\nstock.*"))
  end)

  it("gives a column of numbers the same decimals", function()
    local format = text_table.number_format({ 0.5, 12.34, math.huge, 0 / 0 }, 3)
    assert.same({ "12.3", "0.0", "-Inf", "NaN" }, { format(12.34), format(-0.01), format(-math.huge), format(0 / 0) })
  end)

  it("wraps a paragraph", function()
    assert.equal("one two\nthree", text_table.wrap("one two three", 7))
  end)
end)
