-- A quantity's values at age in one year. A listed year's last until the next; without any, all years have the same.
return function(quantity, year)
  local latest = quantity
  for listed, by_age in pairs(quantity) do
    latest = type(by_age) == "table" and listed <= year and by_age or latest
  end
  return latest
end
