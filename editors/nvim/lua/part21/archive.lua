---Shows the text of a compressed file, in a buffer that is never written over that file.
local M = {}

local server = require('part21.server')

---How long unpacking may take, in milliseconds.
local patience = 60000

local group = vim.api.nvim_create_augroup('part21.archive', {})

---Whether the file starts as gzip or ZIP does.
---@param path string
---@return boolean
function M.is_compressed(path)
  local stat = vim.uv.fs_stat(path)
  -- Opening a pipe would wait for its writer.
  local file = stat and stat.type == 'file' and io.open(path, 'rb')
  if not file then
    return false
  end

  local start = file:read(4) or ''
  file:close()
  return vim.startswith(start, '\031\139') or start == 'PK\003\004'
end

---What changes when the file is written.
---@param path string
---@return string?
local function stamp_of(path)
  local stat = vim.uv.fs_stat(path)
  return stat and ('%d %d %d'):format(stat.mtime.sec, stat.mtime.nsec, stat.size)
end

---@param path string
---@return string? text
---@return string? failure
local function unpacked(path)
  local command = server.command({ 'unpack', '--utf8', path })
  if vim.fn.executable(command[1]) == 0 then
    return nil, ('"%s" was not found. See :checkhealth part21'):format(command[1])
  end

  local result = vim.system(command):wait(patience)
  if result.code == 0 and result.signal == 0 then
    return result.stdout
  end
  local reason = vim.trim(result.stderr or ''):gsub(vim.pesc(('error: %s: '):format(path)), '')
  return nil, reason ~= '' and reason or 'it was stopped, or took too long'
end

---Writes the text to any file but a compressed one.
---@param event vim.api.keyset.create_autocmd.callback_args
local function write_elsewhere(event)
  local is_own = event.match == vim.api.nvim_buf_get_name(event.buf)
  if is_own or M.is_compressed(event.match) then
    local message = 'part21: a compressed file is not written. Use :saveas with another name.'
    return vim.api.nvim_echo({ { message } }, true, { err = true })
  end

  -- Neovim has already refused to replace a file without `!`.
  local lines = event.event == 'BufWriteCmd' and '' or "'[,']"
  local append = event.event == 'FileAppendCmd' and '>>' or ''
  local target = vim.fn.fnameescape(event.match)
  vim.cmd(('noautocmd %swrite! %s %s %s'):format(lines, vim.v.cmdarg, append, target))
end

---Makes it an ordinary buffer again.
---@param buffer integer
local function release(buffer)
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.b[buffer].part21_archive = nil
  vim.bo[buffer].modifiable = true
  vim.bo[buffer].readonly = false
end

---@param buffer integer
local function guard(buffer)
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd({ 'BufWriteCmd', 'FileWriteCmd', 'FileAppendCmd' }, {
    group = group,
    buffer = buffer,
    desc = 'Keep the text from replacing the compressed file',
    callback = write_elsewhere,
  })
  vim.api.nvim_create_autocmd('BufFilePost', {
    group = group,
    buffer = buffer,
    desc = 'Let a copy under another name be edited',
    callback = function()
      if not M.is_compressed(vim.api.nvim_buf_get_name(buffer)) then
        release(buffer)
      end
    end,
  })
  -- 'autoread' knows only the files that Neovim has read itself.
  vim.api.nvim_create_autocmd({ 'FocusGained', 'BufEnter' }, {
    group = group,
    buffer = buffer,
    nested = true,
    desc = 'Follow the compressed file',
    callback = function()
      local stamp = stamp_of(vim.api.nvim_buf_get_name(buffer))
      if stamp and stamp ~= vim.b[buffer].part21_archive then
        M.read(buffer)
      end
    end,
  })
end

---Marks and quickfix entries already count the lines of the text, so they must not move.
---@param buffer integer
---@param text string
local function put_in_place(buffer, text)
  -- Only a command can lock the marks, and it takes no Lua value.
  vim.b[buffer].part21_text = text
  local command = "lockmarks lua require('part21.text').put(%d, vim.b[%d].part21_text)"
  vim.cmd(command:format(buffer, buffer))
  vim.b[buffer].part21_text = nil
end

---@param buffer integer
---@param text string
local function fill(buffer, text)
  local options = vim.bo[buffer]
  local undolevels = options.undolevels
  options.swapfile = false
  options.readonly = false
  options.modifiable = true
  options.binary = false

  -- Undo must not bring the compressed bytes back.
  options.undolevels = -1
  put_in_place(buffer, text)
  options.undolevels = undolevels

  options.modified = false
  options.modifiable = false
  options.readonly = true
end

---@param buffer integer
---@param text string?
local function show(buffer, text)
  vim.b[buffer].part21_archive = stamp_of(vim.api.nvim_buf_get_name(buffer))
  guard(buffer)
  fill(buffer, text or '')
  -- The server would take an empty text for a new file.
  vim.bo[buffer].filetype = text and 'part21' or ''
end

---Puts the text of the buffer's file into it.
---@param buffer integer
function M.read(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  local text, failure = unpacked(path)
  show(buffer, text)

  if failure then
    local message = ('could not unpack %s: %s'):format(vim.fs.basename(path), failure)
    -- Later, or the line that Neovim prints on reading a file would replace it.
    vim.schedule(function()
      require('part21.questions').refuse(message)
    end)
  end
end

---For a file that Neovim has read as it is.
---@param buffer integer
function M.after_reading(buffer)
  if M.is_compressed(vim.api.nvim_buf_get_name(buffer)) then
    M.read(buffer)
  elseif vim.b[buffer].part21_archive then
    release(buffer)
  end
end

---For a `.gz` file, which the gzip plugin would unpack without a limit.
---@param buffer integer
function M.in_place_of_reading(buffer)
  if vim.uv.fs_stat(vim.api.nvim_buf_get_name(buffer)) then
    M.read(buffer)
  else
    vim.api.nvim_exec_autocmds('BufNewFile', { pattern = vim.api.nvim_buf_get_name(buffer) })
  end
end

---For a `.zip` file whose entries the zip plugin has listed. The list stays if unpacking fails.
---@param buffer integer
function M.after_listing(buffer)
  local text = vim.b[buffer].zipfile and unpacked(vim.api.nvim_buf_get_name(buffer))
  if not text then
    return
  end

  vim.b[buffer].zipfile = nil
  vim.cmd('mapclear <buffer> | setlocal buftype= bufhidden= buflisted wrap< modifiable noreadonly')

  -- The list around the buffer's one empty line has moved quickfix entries; this undoes it.
  local empty = math.max(vim.fn.index(vim.fn.getbufline(buffer, 1, '$'), ''), 0)
  vim.api.nvim_buf_set_lines(buffer, empty + 1, -1, true, {})
  vim.api.nvim_buf_set_lines(buffer, 0, empty, true, {})
  show(buffer, text)
end

return M
