---The keys that restructure the tree in the window of :Part21Categories.
local M = {}

local operations = require('part21.category_operations')
local questions = require('part21.questions')
local server = require('part21.server')

---@class part21.Key
---@field keys string[]
---@field visual string? The key that does the same for the selected products.
---@field desc string
---@field gesture part21.Gesture
---@field needs string What the cursor must be on.
---@field is_plcs boolean?

---@type part21.Key[]
local keys = {
  {
    keys = { 'a' },
    desc = 'Add a sub-category',
    gesture = operations.add_below,
    needs = 'a category',
  },
  {
    keys = { 'A' },
    desc = 'Add a top-level category',
    gesture = operations.add_at_top,
    needs = 'the tree',
  },
  {
    keys = { 'r', '<F2>' },
    desc = 'Rename the category',
    gesture = operations.rename,
    needs = 'a category',
  },
  {
    keys = { 'M' },
    desc = 'Merge the category into another',
    gesture = operations.merge,
    needs = 'a category',
  },
  {
    keys = { 'dd', '<Del>' },
    visual = 'd',
    desc = 'Remove the category, or the products from it',
    gesture = operations.remove,
    needs = 'a category, or a product directly in one',
  },
  {
    keys = { 'c' },
    visual = 'c',
    desc = 'Classify the products into a category',
    gesture = operations.classify,
    needs = 'a product',
  },
  {
    keys = { 'C' },
    visual = 'C',
    desc = 'Classify the products by external class (PLCS)',
    gesture = operations.classify_by_class,
    needs = 'a product',
    is_plcs = true,
  },
  {
    keys = { 'i' },
    desc = 'Add an identifier to the product (PLCS)',
    gesture = operations.add_identifier,
    needs = 'a product',
    is_plcs = true,
  },
  {
    keys = { 'm' },
    visual = 'm',
    desc = 'Move the category or products',
    gesture = operations.move,
    needs = 'a category or a product',
  },
}

---What `x` has marked. The file changes only at `P`.
---@type { source: integer, rows: part21.CategoryRow[] }?
local cut

---The tree, if its rows can be acted on now. Otherwise this says why not.
---@param panel part21.Panel
---@return part21.Tree?
local function editable_tree(panel)
  local content = panel.content --[[@as part21.CategoryContent]]
  if not content.tree or not content.tree.editable then
    return questions.refuse('The categories of this file cannot be changed here.')
  end
  if content.version ~= server.version(panel.source) then
    return questions.refuse('The tree is behind the file, so nothing was done. Try again.')
  end
  return content.tree
end

---@param panel part21.Panel
---@param planned part21.Operation[]
local function perform(panel, planned)
  questions.perform(panel.source, planned, function()
    panel:refresh()
  end)
end

---@param panel part21.Panel
---@param key part21.Key
---@param rows part21.CategoryRow[]
local function press(panel, key, rows)
  local tree = editable_tree(panel)
  if not tree then
    return
  end
  if key.is_plcs and not tree.referenceData then
    return questions.refuse('Identifiers and external classes are for PLCS (AP239) files.')
  end

  local planned = key.gesture(rows)
  if #planned == 0 then
    return questions.refuse(('Put the cursor on %s.'):format(key.needs))
  end
  perform(panel, planned)
end

---@param panel part21.Panel
---@param rows part21.CategoryRow[]
local function mark(panel, rows)
  if not editable_tree(panel) then
    return
  end
  local node = rows[1] and rows[1].node
  if not node or node.kind == 'class' then
    return questions.refuse('Put the cursor on a category or a product.')
  end

  cut = { source = panel.source, rows = rows }
  local what = #rows == 1 and ("'%s'"):format(node.name) or ('%d products'):format(#rows)
  questions.tell(('P on a category moves %s there.'):format(what))
end

---What must stay the same for a marked row to mean what it meant.
---@param row part21.CategoryRow
---@return string
local function identity(row)
  local node = row.node or {}
  local name = node.key or node.id or ''
  return vim.json.encode({ name, node.name or '', operations.parent_name(row) })
end

---The file may have been edited since `x`, as when the target was added.
---@param panel part21.Panel
---@param rows part21.CategoryRow[]
---@return boolean
local function are_still_shown(panel, rows)
  local shown = {}
  for _, row in ipairs(panel.content.rows) do
    shown[identity(row)] = true
  end
  return vim.iter(rows):all(function(row)
    return shown[identity(row)]
  end)
end

---@param panel part21.Panel
local function put(panel)
  if not editable_tree(panel) then
    return
  end
  if not cut or cut.source ~= panel.source or not are_still_shown(panel, cut.rows) then
    return questions.refuse('First mark a category or products of this tree with x.')
  end

  local planned = operations.put(cut.rows, panel:row())
  if #planned == 0 then
    return questions.refuse('Put the cursor on another category.')
  end
  perform(panel, planned)
end

---@param panel part21.Panel
---@param command 'undo'|'redo'
local function in_file(panel, command)
  if not questions.is_changeable(panel.source) then
    return
  end
  vim.api.nvim_buf_call(panel.source, function()
    vim.cmd(command)
  end)
  panel:refresh()
end

---A selection runs over the categories between its products, and does not mean those.
---@param panel part21.Panel
---@param key string
---@param desc string
---@param action fun(rows: part21.CategoryRow[])
local function map_selection(panel, key, desc, action)
  vim.keymap.set('x', key, function()
    local products = vim.tbl_filter(function(row)
      return row.node ~= nil and row.node.kind == 'product'
    end, panel:take_selection())
    if #products == 0 then
      return questions.refuse('The selection has no product.')
    end
    action(products)
  end, { buffer = panel.buffer, nowait = true, desc = desc })
end

---@param panel part21.Panel
function M.map(panel)
  for _, key in ipairs(keys) do
    panel:map(key.keys, key.desc, function()
      press(panel, key, { panel:row() })
    end)
    if key.visual then
      map_selection(panel, key.visual, key.desc, function(rows)
        press(panel, key, rows)
      end)
    end
  end

  panel:map({ 'x' }, 'Mark the category or products, to move them with P', function()
    mark(panel, { panel:row() })
  end)
  map_selection(panel, 'x', 'Mark the products, to move them with P', function(rows)
    mark(panel, rows)
  end)
  panel:map({ 'P' }, 'Move what is marked here', function()
    put(panel)
  end)

  panel:map({ 'u' }, 'Undo in the file', function()
    in_file(panel, 'undo')
  end)
  panel:map({ '<C-r>' }, 'Redo in the file', function()
    in_file(panel, 'redo')
  end)
end

return M
