-- What `editors/try` does without a terminal: prints the diagnostics that Neovim received, and
-- quits.

---@param message string
local function fail(message)
  io.stderr:write('error: ', message, '\n')
  vim.cmd.cquit()
end

local name = vim.fn.expand('%:t')
if vim.bo.filetype ~= 'part21' then
  return fail(name .. ' is not a STEP file')
end

local stopped = false
vim.api.nvim_create_autocmd('LspDetach', {
  callback = function()
    stopped = true
  end,
})
vim.wait(120000, function()
  return stopped or vim.b.part21_status ~= nil
end)
if not vim.b.part21_status then
  return fail('the server did not answer; see ' .. vim.lsp.log.get_filename())
end

local diagnostics = vim.diagnostic.get(0)
table.sort(diagnostics, function(a, b)
  return a.lnum < b.lnum or (a.lnum == b.lnum and a.col < b.col)
end)
for _, found in ipairs(diagnostics) do
  local severity = vim.diagnostic.severity[found.severity]:lower():gsub('warn', 'warning')
  io.stdout:write(
    ('%s:%d:%d: %s: %s [%s]\n'):format(
      name,
      found.lnum + 1,
      found.col + 1,
      severity,
      found.message,
      found.code
    )
  )
end
local count = #diagnostics == 1 and '1 diagnostic' or #diagnostics .. ' diagnostics'
io.stdout:write(
  ('Neovim received %s for %s (%s).\n'):format(count, name, require('part21.status').label())
)
vim.cmd.qall({ bang = true })
