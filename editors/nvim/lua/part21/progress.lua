---Shows the server's work that can be cancelled, which Neovim by itself shows nowhere.
local M = {}

---@class part21.Work
---@field client_id integer
---@field token lsp.ProgressToken
---@field message string? The last one; a report need not repeat it.

---@type table<string, part21.Work>
local under_way = {}

---Shows a line that leaves no history and never waits for Enter.
---@param text string
local function echo(text)
  if vim.fn.mode() == 'c' then
    return
  end
  local line = vim.fn.strcharpart(text:gsub('%c', ' '), 0, vim.v.echospace)
  while vim.fn.strdisplaywidth(line) > vim.v.echospace do
    line = vim.fn.strcharpart(line, 0, vim.fn.strchars(line) - 1)
  end
  vim.api.nvim_echo({ { line } }, false, {})
end

---@param client_id integer
---@param params lsp.ProgressParams
function M.receive(client_id, params)
  local key = client_id .. ' ' .. params.token
  local report = params.value --[[@as lsp.WorkDoneProgressBegin]]
  if report.kind == 'begin' and report.cancellable then
    under_way[key] = { client_id = client_id, token = params.token }
  end

  local work = under_way[key]
  if not work then
    return
  end
  if report.kind == 'end' then
    under_way[key] = nil
    return
  end

  work.message = report.message or work.message
  local percentage = report.percentage and (' %d%%'):format(report.percentage) or ''
  echo(('%s%s (:Part21Cancel) %s'):format(report.title, percentage, work.message or ''))
end

---:Part21Cancel
function M.cancel()
  local has_cancelled = false
  for _, work in pairs(under_way) do
    local client = vim.lsp.get_client_by_id(work.client_id)
    if client then
      client:notify('window/workDoneProgress/cancel', { token = work.token })
      has_cancelled = true
    end
  end

  if not has_cancelled then
    require('part21.questions').tell('There is nothing to cancel.')
  end
end

return M
