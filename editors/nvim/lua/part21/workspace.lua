---:Part21CheckWorkspace and :Part21ClearWorkspace.
local M = {}

local questions = require('part21.questions')
local server = require('part21.server')

local title = 'part21 workspace'

---The quickfix list of the last check.
---@type integer?
local list_id

---@param finding vim.Diagnostic
---@param client vim.lsp.Client
---@return vim.quickfix.entry
local function entry_of(finding, client)
  local entry = vim.diagnostic.toqflist({ finding })[1]
  entry.text = ('%s [%s]'):format(finding.message, finding.code)

  -- Neovim fits the columns to the bytes on disk, which a compressed file's are not.
  if client.offset_encoding == 'utf-8' then
    local range = finding.user_data.lsp.range ---@type lsp.Range
    entry.col, entry.end_col = range.start.character + 1, range['end'].character + 1
  end
  return entry
end

---The findings in the folders, but for hints, by file and place.
---@param folders string[]
---@return vim.quickfix.entry[]
local function entries_in(folders)
  local entries, names = {}, {}
  for _, client in ipairs(vim.lsp.get_clients({ name = 'part21' })) do
    local filter = {
      namespace = vim.lsp.diagnostic.get_namespace(client.id),
      severity = { min = vim.diagnostic.severity.INFO },
    }
    for _, finding in ipairs(vim.diagnostic.get(nil, filter)) do
      local name = vim.api.nvim_buf_get_name(finding.bufnr)
      local is_inside = vim.iter(folders):any(function(folder)
        return vim.fs.relpath(folder, name) ~= nil
      end)
      if is_inside then
        names[finding.bufnr] = name
        table.insert(entries, entry_of(finding, client))
      end
    end
  end

  table.sort(entries, function(a, b)
    if a.bufnr ~= b.bufnr then
      return names[a.bufnr] < names[b.bufnr]
    end
    if a.lnum ~= b.lnum then
      return a.lnum < b.lnum
    end
    return a.col < b.col
  end)
  return entries
end

---@param entries vim.quickfix.entry[]
local function list(entries)
  vim.fn.setqflist({}, ' ', { title = title, items = entries })
  list_id = vim.fn.getqflist({ id = 0 }).id

  -- The answer can come while the user types.
  local window = vim.api.nvim_get_current_win()
  if vim.fn.getcmdwintype() == '' then
    vim.cmd('botright cwindow')
    vim.fn.win_gotoid(window)
  end
end

---The root of the current file's project, or else the current folder.
---@return string
local function default_folder()
  local client = server.client(0)
  return client and client.root_dir or vim.fn.getcwd()
end

---@param given string[] Folders; if there are none, the default one.
function M.check(given)
  local folders = {} ---@type string[]
  for _, folder in ipairs(#given > 0 and given or { default_folder() }) do
    -- Neovim names its buffers without the links among their folders.
    local real = vim.fn.isdirectory(folder) == 1 and vim.uv.fs_realpath(folder)
    if not real then
      return questions.refuse(folder .. ' is not a folder.')
    end
    table.insert(folders, real)
  end

  local client = server.start(folders[1])
  if not client then
    return
  end

  local argument = { folders = vim.tbl_map(vim.uri_from_fname, folders) }
  questions.run(client, 'part21.checkWorkspace', argument, function(summary)
    list(entries_in(folders))
    -- What the progress left on the screen would make the message wait for Enter.
    vim.cmd.redraw()
    questions.tell(summary.done)
  end)
end

function M.clear()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'part21' })) do
    questions.run(client, 'part21.clearWorkspace', nil, function() end)
  end

  if list_id then
    vim.fn.setqflist({}, 'r', { id = list_id, items = {} })
    vim.cmd.cwindow()
    list_id = nil
  end
end

---A folder with a `part21.toml` of its own gets a server of its own. Once that has a file, what
---another one found there would be a stale copy.
---@param uri string
function M.drop_copies(uri)
  if vim.fn.bufloaded(vim.uri_to_fname(uri)) == 0 then
    return
  end

  local buffer = vim.uri_to_bufnr(uri)
  local own = server.client(buffer)
  for _, client in ipairs(vim.lsp.get_clients({ name = 'part21' })) do
    if own and client.id ~= own.id then
      vim.diagnostic.reset(vim.lsp.diagnostic.get_namespace(client.id), buffer)
    end
  end
end

return M
