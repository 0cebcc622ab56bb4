-- Prints Table 2: each fit's total negative log-likelihood, and its difference from the first's where they compare.
-- `fitted` lists each `trial`, and whether it is `comparable`.
return function(fitted)
  local base, line = fitted[1].trial:assessment(), "%-6s %9s %15s  %s"
  print("\nTable 2: the fits of the operating models.")
  print(line:format("Trial", "-lnL", "less OM0's", "The fit"))
  for _, entry in ipairs(fitted) do
    local fit = entry.trial:assessment()
    local difference = entry.comparable and ("%.2f"):format(fit.objective - base.objective) or "not comparable"
    print(line:format(entry.trial.name, ("%.2f"):format(fit.objective), difference, fit.verdict))
  end
end
