-- Argo CD's health check for an InversionRun or an InversionCampaign. It uses none of Lua's standard libraries, which Argo CD leaves out.
local status = obj.status
if status == nil or status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "waiting for the operator" }
end
local health = { Succeeded = "Healthy", Failed = "Degraded", Suspended = "Suspended" }
return { status = health[status.phase] or "Progressing", message = status.message or "" }
