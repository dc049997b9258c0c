---:Part21Explain, which shows the page that the server links from a finding's code.
local M = {}

---The finding under the cursor, or else the gravest on its line.
---@return vim.Diagnostic?
local function finding_at_cursor()
  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  local on_line = vim.tbl_filter(function(finding)
    return finding.source == 'part21'
  end, vim.diagnostic.get(0, { lnum = row }))
  table.sort(on_line, function(a, b)
    return a.severity < b.severity
  end)

  for _, finding in ipairs(on_line) do
    local has_begun = finding.lnum < row or finding.col <= column
    local has_ended = finding.end_lnum == row and finding.end_col <= column
    if has_begun and not has_ended then
      return finding
    end
  end
  return on_line[1]
end

---@param path string
local function show_page(path)
  -- With an id, asking a second time enters the window, as it does for a hover.
  local options = { focus_id = 'part21-explain' }
  vim.lsp.util.open_floating_preview(vim.fn.readfile(path), 'markdown', options)
end

function M.show()
  local finding = finding_at_cursor()
  if not finding then
    vim.notify('part21: there is no finding on this line')
    return
  end

  ---@type string?
  local uri = vim.tbl_get(finding, 'user_data', 'lsp', 'codeDescription', 'href')
  local path = uri and vim.uri_to_fname(uri)
  if not path or vim.fn.filereadable(path) == 0 then
    local message = 'part21: the explanation is missing; run `part21 explain %s` in a terminal'
    vim.notify(message:format(finding.code), vim.log.levels.WARN)
    return
  end

  show_page(path)
end

---Answers `window/showDocument`. The quick fix "Explain …" sends it, and by itself Neovim would put
---the page in the place of the user's file.
---@type lsp.Handler
function M.show_document(failure, params, context)
  local path = vim.uri_to_fname(params.uri)
  if not vim.endswith(path, '.md') or vim.fn.filereadable(path) == 0 then
    return vim.lsp.handlers['window/showDocument'](failure, params, context)
  end
  show_page(path)
  return { success = true }
end

return M
