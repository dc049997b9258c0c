-- A second, headless Neovim with the plugin loaded, driven by keys as a person would drive it.
local Editor = {}
Editor.__index = Editor

-- Only a failing test waits this long.
local patience = 1000 * (tonumber(vim.env.PART21_PATIENCE) or 120)

Editor.root = vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2)):match('(.*)/editors/nvim/test/')

-- The text of a file in editors/demo.
function Editor.demo(name)
  return table.concat(vim.fn.readfile(Editor.root .. '/editors/demo/' .. name), '\n')
end

Editor.sample = Editor.demo('sample.stp')

function Editor.bytes(path)
  local file = assert(io.open(path, 'rb'))
  local bytes = file:read('*a')
  file:close()
  return bytes
end

function Editor.gzip(text)
  return vim.system({ 'gzip' }, { stdin = text }):wait().stdout
end

function Editor.server()
  return assert(vim.env.PART21_SERVER, 'PART21_SERVER is not set; run tests/run neovim')
end

-- `config` is Lua that runs before the plugin loads. The server is found on PATH, as after `cargo
-- install`.
function Editor.start(config)
  local folder = vim.fn.tempname() .. '/pièces jointes'
  vim.fn.mkdir(folder, 'p')
  local env = { PATH = vim.fs.dirname(Editor.server()) .. ':' .. vim.env.PATH }
  for _, kind in ipairs({ 'CACHE', 'CONFIG', 'DATA', 'STATE' }) do
    env['XDG_' .. kind .. '_HOME'] = vim.fs.dirname(folder) .. '/' .. kind
  end
  local load = ('lua vim.opt.runtimepath:prepend(%q) %s'):format(
    Editor.root .. '/editors/nvim',
    config or ''
  )
  -- With no screen to dismiss it on, a message would wait for Enter for ever.
  local messages = 'set messagesopt=wait:0,history:500 nomore'
  local command =
    { vim.v.progpath, '--clean', '-n', '--embed', '--headless', '--cmd', messages, '--cmd', load }
  return setmetatable(
    { folder = folder, job = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env }) },
    Editor
  )
end

function Editor:stop()
  vim.fn.jobstop(self.job)
  vim.fn.jobwait({ self.job }, patience)
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.job, 'nvim_exec_lua', code, { ... })
end

function Editor:get(expression, ...)
  return self:lua('return ' .. expression, ...)
end

function Editor:keys(keys)
  vim.rpcrequest(self.job, 'nvim_input', keys)
end

function Editor:write(name, text)
  local file = assert(io.open(self.folder .. '/' .. name, 'wb'))
  file:write(text)
  file:close()
end

function Editor:open(name, text)
  if text then
    self:write(name, text)
  end
  self:lua('vim.cmd.edit({ vim.fn.fnameescape(...), bang = true })', name)
end

-- Opens the file and waits for its first diagnostics.
function Editor:open_checked(name, text)
  self:open(name, text)
  self:expect('vim.b.part21_status ~= nil', true)
end

-- Puts the cursor at the `|` of a piece of the text.
function Editor:go_to(marked)
  self:expect('vim.fn.mode()', 'n')
  local pattern = '\\V\\C' .. marked:gsub('|', '\\zs')
  assert(self:get('vim.fn.search(..., "cw")', pattern) > 0, 'the buffer has no ' .. marked)
end

-- Waits until the expression equals `wanted`, or satisfies it if that is a function.
function Editor:expect(expression, wanted)
  local value
  local met = vim.wait(patience, function()
    -- An unfinished command, such as a prompt, answers no other request.
    if vim.rpcrequest(self.job, 'nvim_get_mode').blocking then
      value = 'Neovim waits for a key'
      return false
    end
    value = self:get(expression)
    if type(wanted) == 'function' then
      return wanted(value)
    end
    return vim.deep_equal(value, wanted)
  end, 25)
  if not met then
    error(('%s\n  is %s\n  not %s'):format(expression, vim.inspect(value), vim.inspect(wanted)), 2)
  end
  return value
end

function Editor:expect_text(expression, pattern)
  return self:expect(expression, function(text)
    return text:find(pattern) ~= nil
  end)
end

-- Waits for the menu to hold the label, and returns all of its labels.
function Editor:expect_offered(label)
  return self:expect(Editor.menu, function(labels)
    return vim.list_contains(labels, label)
  end)
end

-- Moves to the label in the open menu.
function Editor:select(label)
  -- An answer to an earlier key could still replace the menu.
  self:settle()
  local labels = self:expect_offered(label)
  self:keys(('<C-n>'):rep(vim.fn.index(labels, label) + 1))
  return labels
end

function Editor:accept(label)
  local labels = self:select(label)
  self:keys('<C-y>')
  return labels
end

-- Waits until the keys so far have been read, and the server has answered all that they asked.
function Editor:settle()
  self:lua('_G.settled = false vim.schedule(function() _G.settled = true end)')
  self:expect('_G.settled and next(vim.lsp.get_clients()[1].requests) == nil', true)
end

-- Waits until the server has checked the text as it is now.
function Editor:expect_checked()
  self:expect('vim.b.part21_status.version == vim.lsp.util.buf_versions[vim.fn.bufnr()]', true)
end

-- Stands in for a picker plugin: each `vim.ui.select` waits in `_G.offer`.
function Editor:catch_lists()
  self:lua([[
    _G.offer = nil
    vim.ui.select = function(items, options, choose)
      local titles = vim.tbl_map(options.format_item, items)
      _G.offer = { titles = titles, items = items, choose = choose }
    end
  ]])
end

-- Keeps in `Editor.echoes` the lines that are shown without a trace in the history.
function Editor:catch_echoes()
  self:lua([[
    _G.echoes = {}
    local echo = vim.api.nvim_echo
    vim.api.nvim_echo = function(chunks, ...)
      table.insert(_G.echoes, chunks[1][1])
      return echo(chunks, ...)
    end
  ]])
end

-- Presses `gra`, and returns the titles that are offered.
function Editor:actions()
  self:catch_lists()
  self:keys('gra')
  self:settle()
  return self:get('_G.offer and _G.offer.titles or {}')
end

-- Presses `gra` and chooses the first action whose title matches.
function Editor:act(pattern)
  assert(#self:actions() > 0, 'no action is offered')
  local title = self:choose(pattern)
  self:settle()
  return title
end

-- Waits for one of Neovim's own prompts. A list ends by asking for a number.
function Editor:expect_prompt(pattern)
  self:expect_text('vim.fn.getcmdprompt()', pattern)
end

-- Waits for Neovim's own input prompt, and types the text over what it suggests.
function Editor:type_answer(pattern, text)
  self:expect_prompt(pattern)
  self:keys('<C-u>' .. text .. '<CR>')
end

-- Waits for a list that is caught, and takes the first match.
function Editor:choose(pattern)
  self:expect('_G.offer ~= nil', true)
  local titles = self:get('_G.offer.titles')
  for index, title in ipairs(titles) do
    if title:find(pattern) then
      -- Scheduled, since a prompt may follow.
      self:lua(
        [[local offer, index = _G.offer, ...
        _G.offer = nil
        vim.schedule(function() offer.choose(offer.items[index], index) end)]],
        index
      )
      return title
    end
  end
  error(('nothing matches %s among %s'):format(pattern, vim.inspect(titles)), 2)
end

-- Writes the buffer, and returns the file's bytes.
function Editor:saved()
  self:lua('vim.cmd("silent write")')
  return Editor.bytes(self:get('vim.api.nvim_buf_get_name(0)'))
end

-- The sample with the first `old` replaced.
function Editor.sample_with(old, new)
  local first, last = Editor.sample:find(old, 1, true)
  assert(first, 'the sample has no ' .. old)
  return Editor.sample:sub(1, first - 1) .. new .. Editor.sample:sub(last + 1)
end

Editor.menu = [[vim.fn.pumvisible() == 1
  and vim.tbl_map(function(item) return item.abbr end,
    vim.fn.complete_info({ 'matches' }).matches) or {}]]
-- The codes of the errors and warnings, sorted.
Editor.codes = [[vim.fn.sort(vim.tbl_map(function(found) return found.code end,
  vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })))]]
Editor.line = 'vim.api.nvim_get_current_line()'
Editor.text = [[vim.fn.join(vim.fn.getline(1, '$'), '\n')]]
Editor.messages = [[vim.fn.execute('messages')]]
Editor.echoes = [[table.concat(_G.echoes, '\n')]]
Editor.hints_on_line = [[vim.iter(vim.lsp.inlay_hint.get({ bufnr = 0, range = {
  start = { line = vim.fn.line('.') - 1, character = 0 },
  ['end'] = { line = vim.fn.line('.') - 1, character = vim.fn.col('$') },
} })):map(function(hint) return hint.inlay_hint.label end):join(' ')]]
Editor.hover =
  [[vim.b.lsp_floating_preview and vim.api.nvim_win_is_valid(vim.b.lsp_floating_preview)
  and vim.fn.join(vim.fn.getbufline(vim.fn.winbufnr(vim.b.lsp_floating_preview), 1, '$'), '\n')
  or '']]

return Editor
