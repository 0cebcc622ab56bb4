-- The Lowestoft (VPA suite) format of ICES assessments.
local file = require "shoal.internal.data.read.lowestoft.file"
local find = require "shoal.internal.data.read.lowestoft.find"

local lowestoft = { read_file = file.read, is_index = find.is_index, find = find.files }

---Whether the text looks like a Lowestoft data file or tuning file.
---@param content string
---@return boolean
function lowestoft.sniff(content)
  return file.identify(content) ~= nil
end

return lowestoft
