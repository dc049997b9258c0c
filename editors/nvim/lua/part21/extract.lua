---:Part21Extract, and the same from a code action or a tree.
local M = {}

local questions = require('part21.questions')
local server = require('part21.server')

---@class part21.ExtractParams
---@field items string[]? Such as "#12".
---@field range lsp.Range? Without items: the products in it, or the instance at it.
---@field anonymize boolean?

---@class part21.Extract
---@field text string
---@field fileName string
---@field done string

---A path in the folder that no file and no buffer has.
---@param folder string
---@param file_name string
---@return string
local function unused_path(folder, file_name)
  local stem = vim.fn.fnamemodify(file_name, ':t:r')
  local extension = vim.fn.fnamemodify(file_name, ':e')

  local path = vim.fs.joinpath(folder, ('%s.%s'):format(stem, extension))
  local number = 1
  while vim.uv.fs_lstat(path) or vim.fn.bufloaded(path) == 1 do
    number = number + 1
    path = vim.fs.joinpath(folder, ('%s-%d.%s'):format(stem, number, extension))
  end
  return path
end

---Nothing is written until the user does so.
---@param extract part21.Extract
---@param source integer
---@param modifiers table As in `nvim_parse_cmd()`.
local function show(extract, source, modifiers)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(source))
  if vim.fn.isdirectory(folder) == 0 then
    folder = vim.fn.getcwd()
  end
  local buffer = vim.fn.bufadd(unused_path(folder, extract.fileName))

  -- A tree's window is too narrow to share.
  vim.fn.win_gotoid(vim.fn.bufwinid(source))
  vim.cmd.sbuffer({ buffer, mods = modifiers })
  vim.bo[buffer].buflisted = true
  require('part21.text').put(buffer, extract.text)
  if vim.bo[buffer].filetype ~= 'part21' then
    vim.bo[buffer].filetype = 'part21'
  end
end

---@param source integer
---@param params part21.ExtractParams
---@param modifiers table? Command modifiers such as `:vertical`, as in `nvim_parse_cmd()`.
function M.extract(source, params, modifiers)
  local client = server.client(source)
  if not client then
    return questions.refuse('The server is not attached.')
  end

  local argument = vim.tbl_extend('force', params, { uri = vim.uri_from_bufnr(source) })
  questions.run(client, 'part21.extract', argument, function(extract)
    show(extract, source, modifiers or {})
    -- What the new window left on the screen would make the message wait for Enter.
    vim.cmd.redraw()
    questions.tell(extract.done)
  end, source)
end

---The lines that the command was given, or else the cursor.
---@param command vim.api.keyset.create_user_command.command_args
---@param encoding string
---@return lsp.Range
local function range_of(command, encoding)
  if command.range == 0 then
    return vim.lsp.util.make_range_params(0, encoding).range
  end
  local length = vim.str_utfindex(vim.fn.getline(command.line2), encoding)
  return {
    start = { line = command.line1 - 1, character = 0 },
    ['end'] = { line = command.line2 - 1, character = length },
  }
end

---@param command vim.api.keyset.create_user_command.command_args
function M.command(command)
  local client = server.client(0)
  if not client then
    return questions.refuse('This buffer is not a STEP file, or the server is not attached.')
  end

  local params = {} ---@type part21.ExtractParams
  for _, word in ipairs(command.fargs) do
    if word == 'anonymize' then
      params.anonymize = true
    elseif word:find('^#%d+$') then
      params.items = vim.list_extend(params.items or {}, { word })
    else
      return questions.refuse(('"%s" is neither an id such as #12 nor "anonymize".'):format(word))
    end
  end

  if not params.items then
    params.range = range_of(command, client.offset_encoding)
  end
  M.extract(vim.api.nvim_get_current_buf(), params, command.smods)
end

---@param panel part21.Panel
---@param rows part21.Row[]
---@param anonymize boolean
local function extract_rows(panel, rows, anonymize)
  local items = {} ---@type string[]
  for _, row in ipairs(rows) do
    if row.is_partial then
      return questions.refuse('The tree does not list all of these products. Select some.')
    end
    vim.list_extend(items, row.products or {})
  end

  if #items == 0 then
    return questions.refuse('There is no product here to extract.')
  end
  if panel.content.version ~= server.version(panel.source) then
    return questions.refuse('The tree is behind the file, so nothing was done. Try again.')
  end
  M.extract(panel.source, { items = vim.fn.uniq(vim.fn.sort(items)), anonymize = anonymize })
end

---@param panel part21.Panel
---@param key string
---@param desc string
---@param anonymize boolean
local function map_key(panel, key, desc, anonymize)
  panel:map({ key }, desc, function()
    extract_rows(panel, { panel:row() }, anonymize)
  end)

  vim.keymap.set('x', key, function()
    -- A selection runs over the categories between its products, and does not mean those.
    local products = vim.tbl_filter(function(row)
      return row.node == nil or row.node.kind == 'product'
    end, panel:take_selection())
    extract_rows(panel, products, anonymize)
  end, { buffer = panel.buffer, nowait = true, desc = desc })
end

---@param panel part21.Panel
function M.map_keys(panel)
  map_key(panel, 'e', 'Extract to a new file', false)
  map_key(panel, 'E', 'Extract to a new file, anonymized', true)
end

return M
