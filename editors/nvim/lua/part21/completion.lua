---Mends what Neovim's own completion does with an accepted item.
local M = {}

---The cursor's line when completion was last requested, which the items' ranges refer to.
local requested_line = ''

function M.requested()
  requested_line = vim.api.nvim_get_current_line()
end

---Neovim inserts only the first word of an item's edit and leaves the text after the cursor, which
---would turn `'s|tandard'` into `'sparetandard'` rather than `'spare part'`. This applies the rest.
---@param item lsp.CompletionItem
---@param word string What Neovim has inserted.
---@param encoding string
local function finish_edit(item, word, encoding)
  local range = item.textEdit.replace or item.textEdit.range
  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  if range.start.line ~= row or range['end'].line ~= row then
    return
  end

  local line = vim.api.nvim_get_current_line()
  local range_end = vim.str_byteindex(requested_line, encoding, range['end'].character, false)
  local kept = requested_line:sub(range_end + 1)
  local before, after = line:sub(1, column), line:sub(column + 1)
  if not vim.endswith(before, word) or not vim.endswith(after, kept) then
    return
  end

  -- Neovim expands a snippet in place of the word by itself.
  local is_snippet = item.insertTextFormat == vim.lsp.protocol.InsertTextFormat.Snippet
  local rest = ''
  if not is_snippet and vim.startswith(item.textEdit.newText, word) then
    rest = item.textEdit.newText:sub(#word + 1)
  end
  if rest == '' and column == #line - #kept then
    return
  end

  local lines = vim.split(rest, '\r?\n')
  vim.api.nvim_buf_set_text(0, row, column, row, #line - #kept, lines)
  vim.api.nvim_win_set_cursor(0, { row + #lines, (#lines == 1 and column or 0) + #lines[#lines] })
end

---Neovim leaves a choice empty until one is made, which is a syntax error. So `${1|.T.,.F.|}`
---becomes `${1:.T.}`, whose list `part21.placeholder` opens.
---@param snippet string
---@return string
local function with_first_choices(snippet)
  return (snippet:gsub('%${(%d+)|([^,|]*)[^|]*|}', '${%1:%2}'))
end

function M.done()
  local completed = vim.v.completed_item
  local chosen = vim.tbl_get(completed, 'user_data', 'nvim', 'lsp')
  local client = require('part21.server').client(0)
  if not chosen or not client or chosen.client_id ~= client.id then
    return
  end
  ---@type lsp.CompletionItem
  local item = chosen.completion_item
  if not item.textEdit then
    return
  end

  finish_edit(item, completed.word, client.offset_encoding)

  local is_snippet = item.insertTextFormat == vim.lsp.protocol.InsertTextFormat.Snippet
  if is_snippet and require('part21.menu').is_wanted() then
    item.textEdit.newText = with_first_choices(item.textEdit.newText)
    -- Neovim reads the snippet from here next.
    vim.v.completed_item = completed
  end
end

return M
