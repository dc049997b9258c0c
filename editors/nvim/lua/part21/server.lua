---The language server as configured and as running.
local M = {}

---The program that starts the server, unless `cmd` is a function.
---@return string?
function M.program()
  local cmd = vim.lsp.config.part21.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'part21', bufnr = buffer })[1]
end

---The number that the server knows the buffer's text by. Unlike `b:changedtick`, saving keeps it.
---@param buffer integer
---@return integer
function M.version(buffer)
  return vim.lsp.util.buf_versions[buffer]
end

return M
