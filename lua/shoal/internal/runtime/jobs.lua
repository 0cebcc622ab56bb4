-- Runs Lua functions on several threads, each in a state of its own, and brings back what they return.
local cluster = require "shoal.internal.runtime.cluster"
local context = require "shoal.internal.base.context"
local environment = require "shoal.internal.runtime.environment"
local native = require "shoal.native.jobs"
local pack = require "shoal.internal.runtime.parcel.pack"
local progress = require "shoal.internal.runtime.progress"
local script = require "shoal.internal.runtime.script"
local system = require "shoal.native.system"
local tables = require "shoal.internal.base.tables"
local unpack_parcel = require "shoal.internal.runtime.parcel.unpack"

local jobs = {}

---@class shoal.Job
---@field action function
---@field arguments any[]
---@field prefix string starts each of its errors and warnings

---What src/bind/modules/jobs.c calls in each new state.
---@param parcel string
---@return string
function jobs.work(parcel)
  context.holds_warnings = true
  context.options = { arguments = {}, threads = 1, quiet = true }
  environment.make_strict()
  local job = unpack_parcel(parcel, _G)
  function script.add_position(message)
    return job.prefix .. message
  end
  local succeeded, result = xpcall(job.action, script.explain, table.unpack(job.arguments))
  environment.forget_additions() -- the script's globals must not travel back over the originals
  local warnings = tables.join(context.warnings) -- a copy, since a module's own table would travel by name
  return pack { succeeded = succeeded, result = result, warnings = warnings }
end

-- Each process takes every nth job, since neighbours often take as long as each other.
local function run_share(list, label)
  local own, bar <close> = {}, progress.new(label)
  for index = cluster.rank + 1, #list, cluster.size do
    table.insert(own, pack(list[index]))
  end
  return native.run(own, context.options.threads or system.cores(), function(done)
    bar:show(done)
  end)
end

---Warnings and errors come in the order of the jobs, whatever the number of threads and processes.
---@param list shoal.Job[]
---@param label string for the progress bar
---@return any[] results
function jobs.run(list, label)
  cluster.agree(#list .. " jobs")
  local own, replies = run_share(list, label), {}
  for round = 1, math.ceil(#list / cluster.size) do
    replies = tables.join(replies, cluster.exchange(own[round] or ""))
  end
  replies = table.move(replies, 1, #list, 1, {})
  return tables.map(replies, function(parcel, index)
    local reply = unpack_parcel(parcel, _G)
    for _, warning in ipairs(reply.warnings) do
      context.warn("%s%s", list[index].prefix, warning)
    end
    return reply.succeeded and reply.result or error(list[index].prefix .. tostring(reply.result), 0)
  end)
end

return jobs
