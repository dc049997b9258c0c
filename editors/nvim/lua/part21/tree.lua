---Lays out the answer to `part21/categoryTree` as lines.
local M = {}

---@class part21.Node
---@field kind 'category'|'product'
---@field id string
---@field name string
---@field detail string
---@field range lsp.Range
---@field children part21.Node[]
---@field omitted integer Children left out to bound the answer.

---@class part21.Tree
---@field profile string?
---@field roots part21.Node[]
---@field uncategorized part21.Node[]
---@field omitted integer

---@class part21.Row
---@field chunks [string, string?][] Pieces of text, each with its highlight group.
---@field range lsp.Range? Where the instance is.

---@param text string
---@param depth integer?
---@return part21.Row
function M.note(text, depth)
  return { chunks = { { ('  '):rep(depth or 0) }, { text, 'part21TreeNote' } } }
end

---@param rows part21.Row[]
---@param omitted integer
---@param depth integer
local function add_omitted(rows, omitted, depth)
  if omitted > 0 then
    table.insert(rows, M.note(('… %d more'):format(omitted), depth))
  end
end

---@param rows part21.Row[]
---@param nodes part21.Node[]
---@param depth integer
local function add_nodes(rows, nodes, depth)
  for _, node in ipairs(nodes) do
    local is_category = node.kind == 'category'
    local chunks = {
      { ('  '):rep(depth) .. (is_category and '▾ ' or '• '), 'part21TreeNote' },
      {
        node.name ~= '' and node.name or '(no name)',
        is_category and 'part21TreeCategory' or 'part21TreeProduct',
      },
      { ' ' .. node.id, 'part21TreeId' },
    }
    if node.detail ~= '' then
      table.insert(chunks, { ' · ' .. node.detail, 'part21TreeNote' })
    end
    table.insert(rows, { chunks = chunks, range = node.range })
    add_nodes(rows, node.children, depth + 1)
    add_omitted(rows, node.omitted, depth + 1)
  end
end

---@param tree part21.Tree?
---@return part21.Row[]
function M.rows(tree)
  local rows = {} ---@type part21.Row[]
  if tree then
    add_nodes(rows, tree.roots, 0)
    if #tree.uncategorized > 0 then
      table.insert(rows, M.note('In no category'))
      add_nodes(rows, tree.uncategorized, 1)
    end
    add_omitted(rows, tree.omitted, 0)
  end
  return #rows > 0 and rows or { M.note('This file has no product categories.') }
end

return M
