---The floating window of `g?` in a tree. It reads the buffer's mappings, so it has the user's too.
local M = {}

---@param a string
---@param b string
---@return boolean
local function is_plainer(a, b)
  if #a ~= #b then
    return #a < #b
  end
  return a < b
end

---A line for each action, with all of its keys.
---@param buffer integer
---@return string[]
local function describe(buffer)
  local keys_by_action = {} ---@type table<string, string[]>
  for _, mapping in ipairs(vim.api.nvim_buf_get_keymap(buffer, 'n')) do
    if mapping.desc and not mapping.lhs:find('Mouse') then
      keys_by_action[mapping.desc] = keys_by_action[mapping.desc] or {}
      table.insert(keys_by_action[mapping.desc], mapping.lhs)
    end
  end

  local lines = {}
  for action, keys in vim.spairs(keys_by_action) do
    table.sort(keys, is_plainer)
    table.insert(lines, ('%-10s %s'):format(table.concat(keys, ' '), action))
  end
  return lines
end

---@param buffer integer
function M.show(buffer)
  local lines = describe(buffer)
  local list = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(list, 0, -1, true, lines)
  vim.bo[list].modifiable = false
  vim.bo[list].bufhidden = 'wipe'

  vim.api.nvim_open_win(list, true, {
    relative = 'win',
    row = 0,
    col = 0,
    width = vim.fn.max(vim.tbl_map(vim.fn.strdisplaywidth, lines)),
    height = #lines,
    style = 'minimal',
    border = 'single',
    title = ' Keys; q closes this ',
  })
  for _, key in ipairs({ 'q', '<Esc>', 'g?' }) do
    vim.keymap.set('n', key, '<Cmd>close<CR>', { buffer = list, nowait = true })
  end
end

return M
