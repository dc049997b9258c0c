---The window of :Part21Categories.
local M = {}

---@class part21.CategoryContent: part21.Content
---@field tree part21.Tree? Nothing while a message is shown.

---@param ask part21.Ask
---@return part21.CategoryContent
local function read(ask)
  ---@type part21.Tree?
  local tree = ask('part21/categoryTree')

  local profile = tree and tree.profile
  return {
    rows = require('part21.tree').rows(tree),
    remark = profile and profile .. ' · g?' or 'g?',
    tree = tree,
  }
end

---@type part21.Subject
local subject = {
  name = 'categories',
  title = 'Product categories',
  options = {
    foldmethod = 'expr',
    -- A row with children starts their fold.
    foldexpr = 'indent(v:lnum + 1) > indent(v:lnum)'
      .. ' ? ">" .. (indent(v:lnum) / 2 + 1) : indent(v:lnum) / 2',
    foldtext = '',
    foldlevel = 99,
  },
  read = read,
  map_keys = require('part21.category_keys').map,
}

---Opens the tree of the current buffer, or moves to it.
---@param modifiers table? Command modifiers such as `:botright`, as in `nvim_parse_cmd()`.
function M.open(modifiers)
  require('part21.panel').open(subject, modifiers)
end

return M
