local manual = require "support.manual"
local support = require "support"

if not os.execute("command -v Rscript >/dev/null") then
  print("skipped: needs Rscript")
  return
end

describe("the R code of docs/start/from-r.md", function()
  it("finds the tutorial's one failed criterion, and plots", function()
    local folder = manual.run_tutorial().folder
    support.write(folder .. "/read.R", manual.code("docs/start/from-r.md", "r"))
    assert(os.execute(("cd %s && Rscript read.R >printed"):format(support.quote(folder))))
    assert.matches("^[^\n]*estimate\n%d+ poor decade +steady +risk +0.416\n$", support.read(folder .. "/printed"))
    assert.is_true(support.exists(folder .. "/Rplots.pdf"))
  end)
end)
