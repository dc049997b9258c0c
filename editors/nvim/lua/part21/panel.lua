---A side window with a tree of the Part 21 buffer that the cursor was last in. It follows edits.
local M = {}

local server = require('part21.server')
local tree = require('part21.tree')

local namespace = vim.api.nvim_create_namespace('part21.panel')
local highlights = {
  part21TreeCategory = 'Directory',
  part21TreeClass = 'Type',
  part21TreeProduct = 'Identifier',
  part21TreeId = 'Number',
  part21TreeNote = 'Comment',
  part21TreeCycle = 'WarningMsg',
}
local widest = 44

---@class part21.Content
---@field rows part21.Row[]
---@field title string? In place of the window's usual title.
---@field remark string? Shown beside the title.
---@field version integer? Of the text that the rows were read from.

---Asks the server about the buffer, and waits for the answer.
---@alias part21.Ask fun(method: string, params: table?): any

---What one window shows.
---@class part21.Subject
---@field name string Names the buffer and its filetype.
---@field title string
---@field options table<string, any> Of the window.
---@field read fun(ask: part21.Ask, source: integer): part21.Content
---@field map_keys? fun(panel: part21.Panel) Adds keys of its own.

---@class part21.Panel
---@field subject part21.Subject
---@field buffer integer
---@field source integer The buffer that is shown.
---@field content part21.Content
---@field turn integer Counts refreshes, so that a late answer cannot replace a newer one.
local Panel = {}
Panel.__index = Panel

---The open ones, by their subject's name.
---@type table<string, part21.Panel>
local panels = {}

---@param content part21.Content
function Panel:draw(content)
  local lines, marks = {}, {}
  for index, row in ipairs(content.rows) do
    local line = ''
    for _, chunk in ipairs(row.chunks) do
      -- A decoded name can hold line breaks and other control characters.
      local text = chunk[1]:gsub('%c', ' ')
      table.insert(marks, { index - 1, #line, { end_col = #line + #text, hl_group = chunk[2] } })
      line = line .. text
    end
    lines[index] = line
  end

  self.content = content
  vim.b[self.buffer].part21_title = content.title or self.subject.title
  vim.b[self.buffer].part21_remark = content.remark or ''

  -- Writing the same lines again would open the folds that the user closed.
  if not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(self.buffer, 0, -1, true)) then
    vim.bo[self.buffer].modifiable = true
    vim.api.nvim_buf_set_lines(self.buffer, 0, -1, true, lines)
    vim.bo[self.buffer].modifiable = false
  end

  vim.api.nvim_buf_clear_namespace(self.buffer, namespace, 0, -1)
  for _, mark in ipairs(marks) do
    vim.api.nvim_buf_set_extmark(self.buffer, namespace, unpack(mark))
  end
end

---Shows a message in place of the tree.
---@param message string
function Panel:say(message)
  self:draw({ rows = { tree.note(message) } })
end

---Reads the tree anew, in a coroutine that each answer resumes. One that fails or is outdated is
---not resumed.
function Panel:refresh()
  self.turn = self.turn + 1
  local turn = self.turn
  local client = server.client(self.source)
  if not client then
    return self:say('The part21 server is not attached.')
  end

  local resume ---@type fun(answer: any?)

  ---@type lsp.Handler
  local function receive(err, answer)
    if self ~= panels[self.subject.name] or turn ~= self.turn then
      return
    end
    if not err then
      return resume(answer)
    end
    -- After an edit, the status that follows it asks again.
    if err.code ~= vim.lsp.protocol.ErrorCodes.ContentModified then
      self:say(('The %s could not be read: %s'):format(self.subject.title:lower(), err.message))
    end
  end

  ---@type part21.Ask
  local function ask(method, params)
    local document = { textDocument = vim.lsp.util.make_text_document_params(self.source) }
    client:request(method, vim.tbl_extend('error', document, params or {}), receive, self.source)
    return coroutine.yield()
  end

  resume = coroutine.wrap(function()
    local version = server.version(self.source)
    local content = self.subject.read(ask, self.source)
    content.version = version
    self:draw(content)
  end)
  resume()
end

---@param source integer
function Panel:follow(source)
  self.source = source
  self:say('Reading the file…')
  self:refresh()
end

---The row under the cursor.
---@return part21.Row
function Panel:row()
  return self.content.rows[vim.fn.line('.')]
end

---The rows of the Visual selection, which this ends.
---@return part21.Row[]
function Panel:take_selection()
  local anchor, cursor = vim.fn.line('v'), vim.fn.line('.')
  vim.cmd.normal({ vim.keycode('<Esc>'), bang = true })
  return vim.list_slice(self.content.rows, math.min(anchor, cursor), math.max(anchor, cursor))
end

---Moves the cursor to a place in the file.
---@param range lsp.Range?
function Panel:go_to(range)
  local client = server.client(self.source)
  if not range or not client then
    return
  end

  local window = vim.fn.bufwinid(self.source)
  if window == -1 then
    window = vim.api.nvim_open_win(self.source, false, { split = 'right' })
  end
  vim.api.nvim_set_current_win(window)
  vim.lsp.util.show_document(
    { uri = vim.uri_from_bufnr(self.source), range = range },
    client.offset_encoding
  )
end

---@param keys string[] Each of them runs the action.
---@param desc string
---@param action string|function
function Panel:map(keys, desc, action)
  for _, key in ipairs(keys) do
    vim.keymap.set('n', key, action, { buffer = self.buffer, nowait = true, desc = desc })
  end
end

---@param panel part21.Panel
local function map_keys(panel)
  panel:map({ '<CR>', '<2-LeftMouse>' }, 'Go to the instance', function()
    panel:go_to(panel:row().range)
  end)
  panel:map({ 'p' }, 'Show the instance', function()
    local window = vim.api.nvim_get_current_win()
    panel:go_to(panel:row().range)
    vim.api.nvim_set_current_win(window)
  end)
  panel:map({ 'q' }, 'Close the tree', '<Cmd>quit<CR>')
  panel:map({ 'g?' }, 'List these keys', function()
    require('part21.key_list').show(panel.buffer)
  end)
  require('part21.extract').map_keys(panel)

  if panel.subject.map_keys then
    panel.subject.map_keys(panel)
  end
end

---@param panel part21.Panel
local function keep_current(panel)
  local group = vim.api.nvim_create_augroup('part21.' .. panel.subject.name, {})
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'Part21Status',
    callback = function(event)
      if event.data.buffer == panel.source then
        panel:refresh()
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufEnter', {
    group = group,
    callback = function(event)
      if event.buf ~= panel.source and vim.bo[event.buf].filetype == 'part21' then
        panel:follow(event.buf)
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = panel.buffer,
    callback = function()
      panels[panel.subject.name] = nil
      vim.api.nvim_del_augroup_by_id(group)
    end,
  })
end

---@param subject part21.Subject
---@param source integer
---@return part21.Panel
local function create(subject, source)
  for name, link in pairs(highlights) do
    vim.api.nvim_set_hl(0, name, { link = link, default = true })
  end

  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'part21://' .. subject.name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].undolevels = -1

  local empty = { rows = {} }
  local panel = { subject = subject, buffer = buffer, source = source, content = empty, turn = 0 }
  setmetatable(panel, Panel)
  map_keys(panel)
  keep_current(panel)
  return panel
end

---Splits off a window. Unless the user places it, it shares a column with the other tree.
---@param buffer integer
---@param modifiers table As in `nvim_parse_cmd()`.
local function split(buffer, modifiers)
  local side = modifiers.split or ''
  if side == '' and not modifiers.horizontal then
    for _, other in pairs(panels) do
      if vim.fn.win_gotoid(vim.fn.bufwinid(other.buffer)) == 1 then
        return vim.cmd.sbuffer({ buffer, mods = { split = 'belowright' } })
      end
    end
  end

  local mods = { vertical = not modifiers.horizontal, split = side ~= '' and side or 'topleft' }
  vim.cmd.sbuffer({ buffer, mods = mods })
  if not modifiers.horizontal then
    vim.api.nvim_win_set_width(0, math.min(widest, math.floor(vim.o.columns / 3)))
  end
end

---@param panel part21.Panel
---@param modifiers table As in `nvim_parse_cmd()`.
local function open_window(panel, modifiers)
  split(panel.buffer, modifiers)

  local options = vim.tbl_extend('error', panel.subject.options, {
    number = false,
    relativenumber = false,
    signcolumn = 'no',
    wrap = false,
    list = false,
    spell = false,
    cursorline = true,
    winfixwidth = true,
    statusline = ' %{get(b:, "part21_title", "")} %<%=%{get(b:, "part21_remark", "")} ',
  })
  for name, value in pairs(options) do
    vim.wo[0][0][name] = value
  end
  vim.bo[panel.buffer].filetype = 'part21-' .. panel.subject.name
end

---The current buffer if it is a STEP file, or the one that it shows if it is a tree.
---@return integer?
local function current_source()
  local buffer = vim.api.nvim_get_current_buf()
  for _, panel in pairs(panels) do
    if panel.buffer == buffer and vim.api.nvim_buf_is_loaded(panel.source) then
      return panel.source
    end
  end
  return vim.bo[buffer].filetype == 'part21' and buffer or nil
end

---Opens the subject's window for the current buffer, or moves to it.
---@param subject part21.Subject
---@param modifiers table? Command modifiers such as `:botright`, as in `nvim_parse_cmd()`.
function M.open(subject, modifiers)
  local source = current_source()
  if not source then
    return vim.notify('part21: this buffer is not a STEP file', vim.log.levels.WARN)
  end

  local panel = panels[subject.name] or create(subject, source)
  panels[subject.name] = panel
  if vim.fn.win_gotoid(vim.fn.bufwinid(panel.buffer)) == 0 then
    open_window(panel, modifiers or {})
  end

  if panel.source ~= source or #panel.content.rows == 0 then
    panel:follow(source)
  else
    panel:refresh()
  end
end

return M
