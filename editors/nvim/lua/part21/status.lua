---What the server last said of each buffer.
local M = {}

---@class part21.Status
---@field uri string
---@field version integer
---@field schema string? Such as "AP214 edition 3".
---@field schemaName string? Such as "AUTOMOTIVE_DESIGN".
---@field approximate boolean The schema is only the nearest known one.
---@field profile string? The profile of the category checks.
---@field rules boolean EXPRESS rules are checked.
---@field fetch string? What to download for the file's schema or its rules.
---@field instances integer
---@field lengthUnits string[]? Such as "mm". An older server leaves them out.

---@param status part21.Status
function M.receive(status)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == status.uri then
      vim.b[buffer].part21_status = status
      vim.api.nvim_exec_autocmds(
        'User',
        { pattern = 'Part21Status', modeline = false, data = { buffer = buffer } }
      )
      vim.cmd.redrawstatus({ bang = true })
    end
  end
end

---The schema and the length unit, for a status line. Empty where the server is not attached.
---@param buffer integer? The current one by default.
---@return string
function M.label(buffer)
  buffer = buffer or 0
  ---@type part21.Status?
  local status = vim.b[buffer].part21_status
  if not status or not require('part21.server').client(buffer) then
    return ''
  end

  local label = 'No schema'
  if type(status.schema) == 'string' then
    label = (status.approximate and '≈ ' or '') .. status.schema
  end

  -- A unit's name can come from the file, and some status lines would run a `%{…}` in it.
  local units = table.concat(status.lengthUnits or {}, ', '):gsub('[%c%%]', ' ')
  return units == '' and label or label .. ' · ' .. units
end

return M
