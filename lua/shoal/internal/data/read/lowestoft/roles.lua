-- What each Lowestoft file holds, by its usual names and the code on its second line.
local roles = {}

---@type { name: string, meaning: string, names: string[], code: integer? }[]
roles.list = {
  { name = "catch", meaning = "the catch in weight", names = { "caton" }, code = 24 },
  { name = "catch_numbers", meaning = "the catch at age", names = { "cn", "canum" }, code = 25 },
  { name = "weight_mid", meaning = "the catch weights", names = { "cw", "weca" }, code = 26 },
  { name = "weight_start", meaning = "the stock weights", names = { "sw", "west" }, code = 4 },
  { name = "natural_mortality", meaning = "natural mortality", names = { "nm", "natmor" }, code = 5 },
  { name = "maturity", meaning = "maturity", names = { "mo", "matprop" }, code = 6 },
  { name = "f_before_spawning", meaning = "the share of F before spawning", names = { "pf", "fprop" }, code = 7 },
  { name = "m_before_spawning", meaning = "the share of M before spawning", names = { "pm", "mprop" }, code = 8 },
  {
    name = "surveys",
    meaning = "the tuning fleets",
    names = { "survey", "surveys", "fleet", "fleets", "tun", "tuning" },
  },
  { name = "landings", meaning = "the landings in weight", names = { "laton" }, code = 1 },
  { name = "landings_numbers", meaning = "the landings at age", names = { "ln", "lanum" }, code = 2 },
  { name = "landings_weight", meaning = "the weights of landed fish", names = { "lw", "wela" }, code = 3 },
  { name = "discards", meaning = "the discards in weight", names = { "diton" }, code = 21 },
  { name = "discards_numbers", meaning = "the discards at age", names = { "dn", "dinum" }, code = 22 },
  { name = "discards_weight", meaning = "the weights of discarded fish", names = { "dw", "wedi" }, code = 23 },
  { name = "landed_fraction", meaning = "the share of the catch that is landed", names = { "lf" } },
  { name = "settings", meaning = "SAM's settings", names = {} },
}

local by_name, by_code = {}, { fleets = "surveys" }
for _, role in ipairs(roles.list) do
  by_code[role.code or role.name] = role.name
  for _, name in ipairs(role.names) do
    by_name[name] = role.name
  end
end

---The role that a file's name gives: canum.txt, POLLOCK_cn.dat, cod.cn, or ple4canum.dat.
---@param file_name string
---@return string?
function roles.of_name(file_name)
  local stem, extension = file_name:lower():match("^(.*)%.(%w+)$")
  local word = (stem or file_name:lower()):match("%f[%a]%a+$") or ""
  for length = #word, 5, -1 do
    if by_name[word:sub(-length)] then
      return by_name[word:sub(-length)]
    end
  end
  return by_name[word] or by_name[extension]
end

---The role that a name such as mo_raw.dat hints at.
---@param file_name string
---@return string?
function roles.hinted_by(file_name)
  return by_name[file_name:lower():match("^%a+")]
end

local of_fleets = { cn = true, cw = true, lf = true, lw = true, dw = true }

---The role and the fleet that a name such as cn_A.dat gives.
---@param file_name string
---@return string?, string?
function roles.of_fleet(file_name)
  local word, fleet = file_name:match("^(%a%a)_([%w_]+)%.%a+$")
  return word and of_fleets[word:lower()] and by_name[word:lower()] or nil, fleet
end

---@param code integer|"fleets"|nil
---@return string?
function roles.of_code(code)
  return by_code[code]
end

return roles
