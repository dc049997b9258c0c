---The language server as configured and as running.
local M = {}

---How long the server may take to start, in milliseconds.
local patience = 30000

---The program that starts the server, unless `cmd` is a function.
---@return string?
function M.program()
  local cmd = vim.lsp.config.part21.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---The server's command line, with other arguments in the place of `lsp`.
---@param arguments string[]
---@return string[]
function M.command(arguments)
  local cmd = vim.lsp.config.part21.cmd
  local words = type(cmd) == 'table' and cmd or { 'part21' }
  local before_lsp = vim.fn.index(words, 'lsp')
  return vim.list_extend(vim.list_slice(words, 1, math.max(before_lsp, 1)), arguments)
end

---The server that a file in the folder would get, started if need be. A failure is reported.
---@param folder string
---@return vim.lsp.Client?
function M.start(folder)
  local config = vim.deepcopy(vim.lsp.config.part21)
  if type(config.root_dir) ~= 'string' then
    -- The search starts at the folder of what it is given.
    config.root_dir = vim.fs.root(vim.fs.joinpath(folder, 'any.stp'), config.root_markers)
  end

  local id = vim.lsp.start(config, { attach = false, reuse_client = config.reuse_client })
  local client = id and vim.lsp.get_client_by_id(id)
  if client then
    vim.wait(patience, function()
      return client.initialized or client:is_stopped()
    end)
  end

  if not client or not client.initialized then
    vim.notify('part21: the server did not start. See :checkhealth part21', vim.log.levels.WARN)
    return nil
  end
  return client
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
