---The window of :Part21Categories. It follows the Part 21 buffer that the cursor was last in.
local M = {}

local server = require('part21.server')
local tree = require('part21.tree')

local namespace = vim.api.nvim_create_namespace('part21.categories')
local highlights = {
  part21TreeCategory = 'Directory',
  part21TreeProduct = 'Identifier',
  part21TreeId = 'Number',
  part21TreeNote = 'Comment',
}

---@class part21.View
---@field buffer integer
---@field source integer The buffer whose categories are shown.
---@field rows part21.Row[]
---@field turn integer Counts requests, so that a late answer cannot replace a newer one.

---@type part21.View?
local current

---@param view part21.View
---@param rows part21.Row[]
---@param profile string?
local function draw(view, rows, profile)
  local lines, marks = {}, {}
  for index, row in ipairs(rows) do
    local line = ''
    for _, chunk in ipairs(row.chunks) do
      -- A decoded name can hold line breaks and other control characters.
      local text = chunk[1]:gsub('%c', ' ')
      table.insert(marks, { index - 1, #line, { end_col = #line + #text, hl_group = chunk[2] } })
      line = line .. text
    end
    lines[index] = line
  end

  view.rows = rows
  vim.b[view.buffer].part21_profile = profile or ''
  -- Writing the same lines again would open the folds that the user closed.
  if not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(view.buffer, 0, -1, true)) then
    vim.bo[view.buffer].modifiable = true
    vim.api.nvim_buf_set_lines(view.buffer, 0, -1, true, lines)
    vim.bo[view.buffer].modifiable = false
  end
  vim.api.nvim_buf_clear_namespace(view.buffer, namespace, 0, -1)
  for _, mark in ipairs(marks) do
    vim.api.nvim_buf_set_extmark(view.buffer, namespace, unpack(mark))
  end
end

---@param view part21.View
local function refresh(view)
  view.turn = view.turn + 1
  local turn = view.turn
  local client = server.client(view.source)
  if not client then
    return draw(view, { tree.note('The part21 server is not attached.') })
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(view.source) }
  client:request('part21/categoryTree', params, function(err, result)
    if view ~= current or turn ~= view.turn then
      return
    elseif not err then
      draw(view, tree.rows(result), result and result.profile)
    elseif err.code ~= vim.lsp.protocol.ErrorCodes.ContentModified then
      draw(view, { tree.note('The categories could not be read: ' .. err.message) })
    end
  end, view.source)
end

---@param view part21.View
---@param source integer
local function follow(view, source)
  view.source = source
  draw(view, { tree.note('Reading the file…') })
  refresh(view)
end

---@param view part21.View
---@param focus boolean Whether the cursor moves to the instance's window.
local function reveal(view, focus)
  local range = view.rows[vim.fn.line('.')].range
  local client = server.client(view.source)
  if not range or not client then
    return
  end
  local tree_window = vim.api.nvim_get_current_win()
  local window = vim.fn.bufwinid(view.source)
  if window == -1 then
    window = vim.api.nvim_open_win(view.source, false, { split = 'right' })
  end
  vim.api.nvim_set_current_win(window)
  vim.lsp.util.show_document(
    { uri = vim.uri_from_bufnr(view.source), range = range },
    client.offset_encoding
  )
  if not focus then
    vim.api.nvim_set_current_win(tree_window)
  end
end

---@param view part21.View
local function map_keys(view)
  ---@param keys string
  ---@param desc string
  ---@param action string|function
  local function map(keys, desc, action)
    vim.keymap.set('n', keys, action, { buffer = view.buffer, nowait = true, desc = desc })
  end
  for _, keys in ipairs({ '<CR>', '<2-LeftMouse>' }) do
    map(keys, 'Go to the instance', function()
      reveal(view, true)
    end)
  end
  map('p', 'Show the instance', function()
    reveal(view, false)
  end)
  map('q', 'Close the tree', '<Cmd>quit<CR>')
end

---@param view part21.View
local function keep_current(view)
  local group = vim.api.nvim_create_augroup('part21.categories', {})
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'Part21Status',
    callback = function(event)
      if event.data.buffer == view.source then
        refresh(view)
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufEnter', {
    group = group,
    callback = function(event)
      if event.buf ~= view.source and vim.bo[event.buf].filetype == 'part21' then
        follow(view, event.buf)
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = view.buffer,
    callback = function()
      current = nil
      vim.api.nvim_del_augroup_by_id(group)
    end,
  })
end

---@param source integer
---@return part21.View
local function create(source)
  for name, link in pairs(highlights) do
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end
  local view =
    { buffer = vim.api.nvim_create_buf(false, true), source = source, rows = {}, turn = 0 }
  vim.api.nvim_buf_set_name(view.buffer, 'part21://categories')
  vim.bo[view.buffer].bufhidden = 'wipe'
  vim.bo[view.buffer].undolevels = -1
  map_keys(view)
  keep_current(view)
  return view
end

---@param buffer integer
---@param modifiers table As in `nvim_parse_cmd()`.
local function open_window(buffer, modifiers)
  local split = (modifiers.split or '') ~= '' and modifiers.split or 'topleft'
  vim.cmd.sbuffer({ buffer, mods = { vertical = not modifiers.horizontal, split = split } })
  if not modifiers.horizontal then
    vim.api.nvim_win_set_width(0, math.min(44, math.floor(vim.o.columns / 3)))
  end
  for name, value in pairs({
    number = false,
    relativenumber = false,
    signcolumn = 'no',
    wrap = false,
    list = false,
    spell = false,
    cursorline = true,
    winfixwidth = true,
    statusline = ' Product categories %=%{get(b:, "part21_profile", "")} ',
    foldmethod = 'expr',
    -- A row with children starts their fold.
    foldexpr = 'indent(v:lnum + 1) > indent(v:lnum)'
      .. ' ? ">" .. (indent(v:lnum) / 2 + 1) : indent(v:lnum) / 2',
    foldtext = '',
    foldlevel = 99,
  }) do
    vim.wo[0][0][name] = value
  end
  vim.bo[buffer].filetype = 'part21-categories'
end

---Opens the tree of the current buffer, or moves to it.
---@param modifiers table? Command modifiers such as `:botright`, as in `nvim_parse_cmd()`.
function M.open(modifiers)
  local source = vim.api.nvim_get_current_buf()
  if current and source == current.buffer then
    return
  end
  if vim.bo[source].filetype ~= 'part21' then
    return vim.notify('part21: this buffer is not a STEP file', vim.log.levels.WARN)
  end
  current = current or create(source)
  if vim.fn.win_gotoid(vim.fn.bufwinid(current.buffer)) == 0 then
    open_window(current.buffer, modifiers or {})
  end
  follow(current, source)
end

return M
