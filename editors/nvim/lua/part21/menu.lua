---Opens Neovim's completion menu as one types. By itself Neovim opens it for no letter.
local M = {}

---Plugins that bring a menu of their own.
local completion_plugins = { 'blink.cmp', 'cmp', 'coq', 'mini.completion' }

---Whether the menu is this plugin's to open. Others often load late, so this is asked each time.
---@return boolean
function M.is_wanted()
  if vim.g.part21_completion == false or vim.g.part21_completion == 0 then
    return false
  end
  for _, plugin in ipairs(completion_plugins) do
    if package.loaded[plugin] then
      return false
    end
  end
  return true
end

---Makes the current buffer ready for a menu that nobody asked for, and for snippets.
---@return vim.lsp.Client? client Nothing where the menu is not to open.
function M.prepare()
  local client = require('part21.server').client(0)
  if not client or not M.is_wanted() then
    return nil
  end

  -- Without one of these, opening the menu would write its first item into the text.
  local options = vim.o.completeopt
  if not options:find('noselect') and not options:find('noinsert') then
    vim.cmd('setlocal completeopt+=menuone completeopt+=noselect')
  end

  vim.lsp.completion.enable(true, client.id, 0)
  return client
end

---Neovim would go on waiting for the answer of a client that has stopped, and open no menu.
---@param client_id integer
---@param buffer integer
function M.forget(client_id, buffer)
  vim.lsp.completion.enable(false, client_id, buffer)
end

---Whether the text ends in an id, or in a word where a name can stand rather than in prose.
---@param text string
---@return boolean
local function ends_in_name(text)
  local last_part = text:match('[^=;(),]*$')
  return last_part:find('^%s*[%a#][%w_]*$') ~= nil
end

---A whole export can be one line, and no name is longer than this.
local longest_name = 200

local function open_if_useful()
  if not vim.startswith(vim.fn.mode(), 'i') then
    return
  end
  local client = M.prepare()
  if not client then
    return
  end

  local row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  local start = math.max(0, column - longest_name)
  local before = vim.api.nvim_buf_get_text(0, row, start, row, column, {})[1]
  local provider = client.server_capabilities.completionProvider or {}
  local is_trigger = vim.list_contains(provider.triggerCharacters or {}, before:sub(-1))
  if is_trigger or ends_in_name(before) then
    vim.lsp.completion.get()
  end
end

local is_scheduled = false

---Called before a typed character is inserted. A burst of them makes one request.
function M.typed()
  if is_scheduled then
    return
  end
  is_scheduled = true
  vim.schedule(function()
    is_scheduled = false
    open_if_useful()
  end)
end

return M
