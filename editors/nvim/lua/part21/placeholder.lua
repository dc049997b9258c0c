---Opens the list of what fits when a snippet stops at a reference, an enumeration or a name.
---
---Neovim selects a placeholder, and has no menu in Select mode. So the cursor goes to the end of
---the placeholder in Insert mode, where an item or a typed character takes the placeholder's place.
local M = {}

local Kind = vim.lsp.protocol.CompletionItemKind

---References, enumeration values, category names and schema names.
local listed_kinds = { Kind.Reference, Kind.EnumMember, Kind.Value, Kind.Module }

---@class part21.Placeholder
---@field buffer integer
---@field changedtick integer
---@field row integer From 0.
---@field column integer Where the text starts, in bytes from 0.
---@field text string Empty between two apostrophes.

---Where a list was last asked for, so that one that was closed stays closed.
---@type part21.Placeholder?
local asked

---The placeholder whose list was opened, until something is typed over it.
---@type part21.Placeholder?
local listed

---@param row integer
---@param first integer
---@param last integer
---@return string
local function text_between(row, first, last)
  return vim.api.nvim_buf_get_text(0, row, math.max(first, 0), row, last, {})[1]
end

---The placeholder that the snippet has stopped at, if it may have a list.
---@return part21.Placeholder?
local function current()
  if not vim.snippet.active() then
    return nil
  end

  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  local text = ''
  if vim.fn.mode() == 's' and vim.fn.line('v') == vim.fn.line('.') then
    text = text_between(row, column, math.max(column, vim.fn.col('v')))
    text = text:match('^#%d+') or text:match('^%.[%a_][%w_]*%.')
    if not text then
      return nil
    end
  elseif vim.fn.mode() ~= 'i' or text_between(row, column - 1, column + 1) ~= "''" then
    return nil
  end

  local buffer = vim.api.nvim_get_current_buf()
  return {
    buffer = buffer,
    changedtick = vim.b.changedtick,
    row = row,
    column = column,
    text = text,
  }
end

---Whether the text is as it was, with the cursor at the placeholder's end.
---@param placeholder part21.Placeholder
---@return boolean
local function is_at_end_of(placeholder)
  local finish = placeholder.column + #placeholder.text
  return vim.snippet.active()
    and vim.api.nvim_get_current_buf() == placeholder.buffer
    and vim.deep_equal(vim.api.nvim_win_get_cursor(0), { placeholder.row + 1, finish })
    and text_between(placeholder.row, placeholder.column, finish) == placeholder.text
end

---@param items lsp.CompletionItem[]
---@return table[] matches See |complete-items|.
local function matches_of(items)
  local matches = {}
  for _, item in ipairs(items) do
    if vim.list_contains(listed_kinds, item.kind) then
      local documentation = item.documentation
      table.insert(matches, {
        word = item.textEdit.newText,
        abbr = item.label,
        menu = item.detail,
        info = type(documentation) == 'table' and documentation.value or documentation,
      })
    end
  end
  return matches
end

---What `show` puts in the menu, once the keys that lead there have been read.
---@type table[]
local waiting_matches = {}

---@param keys string
local function press_next(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'in', false)
end

---@param placeholder part21.Placeholder
---@param matches table[]
local function open(placeholder, matches)
  listed, waiting_matches = placeholder, matches
  local show = "<Cmd>lua require('part21.placeholder').show()<CR>"
  if placeholder.text == '' then
    press_next(show)
  else
    local finish = placeholder.column + #placeholder.text
    press_next(('<Esc>i<Cmd>call cursor(0, %d)<CR>%s'):format(finish + 1, show))
  end
end

---Shows the menu. Only for the keys that `open` presses.
function M.show()
  if listed then
    vim.fn.complete(listed.column + 1, waiting_matches)
  end
end

---Removes the placeholder. Only for the keys that `typed` presses.
---@param length integer
function M.clear(length)
  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  vim.api.nvim_buf_set_text(0, row, column - length, row, column, {})
  vim.api.nvim_win_set_cursor(0, { row + 1, column - length })
end

---Called when the cursor or the mode has changed.
function M.moved()
  local placeholder = current()
  if vim.deep_equal(placeholder, asked) then
    return
  end
  asked = placeholder
  local client = placeholder and require('part21.menu').prepare()
  if not placeholder or not client then
    return
  end

  -- The cursor is at the start of the placeholder, where the server lists all that fits.
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
  client:request('textDocument/completion', position, function(_, result)
    local matches = matches_of(result and result.items or {})
    if #matches > 0 and asked == placeholder and vim.deep_equal(current(), placeholder) then
      open(placeholder, matches)
    end
  end, placeholder.buffer)
end

---Called before a typed character is inserted, which replaces the placeholder as in Select mode.
function M.typed()
  local placeholder = listed
  listed = nil
  if not placeholder or placeholder.text == '' or not is_at_end_of(placeholder) then
    return
  end
  -- These go on after the value, as when a list gets a second member.
  if vim.v.char:find('[,) ]') then
    return
  end

  -- The text is locked during this event, so the character is typed again afterwards.
  vim.api.nvim_feedkeys(vim.v.char, 'in', true)
  vim.v.char = ''
  local close = vim.fn.pumvisible() == 1 and '<C-e>' or ''
  press_next(
    ("%s<Cmd>lua require('part21.placeholder').clear(%d)<CR>"):format(close, #placeholder.text)
  )
end

return M
