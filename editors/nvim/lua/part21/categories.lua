---The window of :Part21Categories.
local M = {}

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
  read = function(ask)
    ---@type part21.Tree?
    local tree = ask('part21/categoryTree')
    return { rows = require('part21.tree').rows(tree), remark = tree and tree.profile }
  end,
}

---Opens the tree of the current buffer, or moves to it.
---@param modifiers table? Command modifiers such as `:botright`, as in `nvim_parse_cmd()`.
function M.open(modifiers)
  require('part21.panel').open(subject, modifiers)
end

return M
