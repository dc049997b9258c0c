---Lays out the answer to `part21/categoryTree` as lines.
local M = {}

---@class part21.Node
---@field kind 'category'|'class'|'product'
---@field id string
---@field instances string[]? Those that share the name, starting with `id`.
---@field name string To show; a long one is cut.
---@field key string? The whole name of a category or class.
---@field library string? Of a class.
---@field detail string
---@field range lsp.Range
---@field children part21.Node[]
---@field omitted integer Children left out to bound the answer.

---@class part21.Tree
---@field profile string?
---@field editable boolean? Whether the server can write this file's categories.
---@field referenceData boolean? Whether the file takes identifiers and external classes.
---@field roots part21.Node[]
---@field uncategorized part21.Node[]
---@field omitted integer

---@class part21.Row
---@field chunks [string, string?][] Pieces of text, each with its highlight group.
---@field range lsp.Range? Where the instance is.
---@field products string[]? The ids of the products that it is or holds.
---@field is_partial boolean? Whether it holds more products than the tree lists.

---@class part21.CategoryRow: part21.Row
---@field node part21.Node? Nothing for a heading or a count.
---@field parent part21.CategoryRow? The category or class that it is listed in.

local highlights = {
  category = 'part21TreeCategory',
  class = 'part21TreeClass',
  product = 'part21TreeProduct',
}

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

---Notes in the row the products at and below a node.
---@param row part21.Row
---@param node part21.Node
local function gather_products(row, node)
  if node.kind == 'product' then
    table.insert(row.products, node.id)
  end
  row.is_partial = row.is_partial or node.omitted > 0
  for _, child in ipairs(node.children) do
    gather_products(row, child)
  end
end

---@param rows part21.Row[]
---@param nodes part21.Node[]
---@param depth integer
---@param parent part21.CategoryRow?
local function add_nodes(rows, nodes, depth, parent)
  for _, node in ipairs(nodes) do
    local has_namesakes = node.instances and #node.instances > 1
    local chunks = {
      { ('  '):rep(depth) .. (node.kind == 'product' and '• ' or '▾ '), 'part21TreeNote' },
      { node.name ~= '' and node.name or '(no name)', highlights[node.kind] },
      { ' ' .. node.id .. (has_namesakes and ', …' or ''), 'part21TreeId' },
    }
    if node.detail ~= '' then
      table.insert(chunks, { ' · ' .. node.detail, 'part21TreeNote' })
    end

    ---@type part21.CategoryRow
    local row = { chunks = chunks, range = node.range, node = node, parent = parent, products = {} }
    gather_products(row, node)
    table.insert(rows, row)
    add_nodes(rows, node.children, depth + 1, row)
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
