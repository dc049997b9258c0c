---The window of :Part21Products: the product structure, read a level at a time as it opens.
local M = {}

local tree = require('part21.tree')

---How many of the top assemblies open by themselves. Each takes a request after every edit.
local most_open_at_top = 10

---An only child opens by itself on this many levels: enough to show a building's storeys.
local levels_opened_alone = 3

---@class part21.ProductNode
---@field id string
---@field product string
---@field name string
---@field detail string The part number and version, where the name does not give them.
---@field categories string[]
---@field quantity string? Nothing for one piece.
---@field range lsp.Range
---@field usageRange lsp.Range?
---@field components integer
---@field closesCycle boolean

---@class part21.ProductLevel
---@field spatial boolean
---@field nodes part21.ProductNode[]
---@field omitted integer How many nodes follow these.

---The top of a file, or the inside of a node, with what the user has done to it.
---@class part21.Branch
---@field is_open boolean? Nothing until it is first shown.
---@field pages integer How many pages of a long level are shown.
---@field inner table<string, part21.Branch> By node id, which stays the same across edits.

---@class part21.ProductRow: part21.Row
---@field usage lsp.Range? Where the instance is that puts it into its parent.
---@field inside part21.Branch? Its components.
---@field continues part21.Branch? The level whose next page it stands for.

---The top of each buffer.
---@type table<integer, part21.Branch>
local tops = {}

---@return part21.Branch
local function new_branch()
  return { pages = 1, inner = {} }
end

---As much of a branch as the user has asked for.
---@param ask part21.Ask
---@param branch part21.Branch
---@param parent string? The node whose components are wanted; nothing for the top.
---@return part21.ProductLevel
local function read_level(ask, branch, parent)
  local level = { spatial = false, nodes = {}, omitted = 0 }
  for _ = 1, branch.pages do
    ---@type part21.ProductLevel?
    local page = ask('part21/productTree', { parent = parent, skip = #level.nodes })
    if not page then
      break
    end

    level.spatial, level.omitted = page.spatial, page.omitted
    vim.list_extend(level.nodes, page.nodes)
    if page.omitted == 0 then
      break
    end
  end
  return level
end

---@param node part21.ProductNode
---@param inside part21.Branch?
---@param depth integer
---@return part21.ProductRow
local function product_row(node, inside, depth)
  local marker = '• '
  if inside then
    marker = inside.is_open and '▾ ' or '▸ '
  end

  local chunks = { { ('  '):rep(depth) .. marker, 'part21TreeNote' } }
  if node.quantity then
    table.insert(chunks, { node.quantity .. ' × ' })
  end
  table.insert(chunks, { node.name, 'part21TreeProduct' })
  if node.closesCycle then
    table.insert(chunks, { ' cycle: it contains itself', 'part21TreeCycle' })
  end
  if node.detail ~= '' then
    table.insert(chunks, { (' (%s)'):format(node.detail), 'part21TreeNote' })
  end
  if #node.categories > 0 then
    local categories = table.concat(node.categories, ', ')
    table.insert(chunks, { (' [%s]'):format(categories), 'part21TreeCategory' })
  end
  table.insert(chunks, { ' ' .. node.product, 'part21TreeId' })

  return {
    chunks = chunks,
    range = node.range,
    products = { node.product },
    usage = node.usageRange,
    inside = inside,
  }
end

---How many of a level's assemblies open by themselves.
---@param level part21.ProductLevel
---@param depth integer
---@return integer
local function open_at_first(level, depth)
  if depth == 0 then
    return most_open_at_top
  end
  return (#level.nodes == 1 and depth < levels_opened_alone) and 1 or 0
end

---Adds the rows of a level, and of all that is open inside it.
---@param rows part21.ProductRow[]
---@param ask part21.Ask
---@param branch part21.Branch
---@param level part21.ProductLevel
---@param depth integer
local function add_rows(rows, ask, branch, level, depth)
  local assemblies = 0
  for _, node in ipairs(level.nodes) do
    local inside ---@type part21.Branch?
    if node.components > 0 then
      assemblies = assemblies + 1
      inside = branch.inner[node.id] or new_branch()
      branch.inner[node.id] = inside
      if inside.is_open == nil then
        inside.is_open = assemblies <= open_at_first(level, depth)
      end
    end

    table.insert(rows, product_row(node, inside, depth))
    if inside and inside.is_open then
      add_rows(rows, ask, inside, read_level(ask, inside, node.id), depth + 1)
    end
  end

  if level.omitted > 0 then
    local more = tree.note(('%d more…'):format(level.omitted), depth) --[[@as part21.ProductRow]]
    more.continues = branch
    table.insert(rows, more)
  end
end

---@param ask part21.Ask
---@param source integer
---@return part21.Content
local function read(ask, source)
  tops[source] = tops[source] or new_branch()
  local level = read_level(ask, tops[source])

  local rows = {} ---@type part21.ProductRow[]
  add_rows(rows, ask, tops[source], level, 0)
  return {
    rows = #rows > 0 and rows or { tree.note('This file has no products.') },
    title = level.spatial and 'Spatial structure' or nil,
    remark = 'o: open  u: usage  g?',
  }
end

---Opens or closes the row under the cursor, or shows the page that it stands for.
---@param panel part21.Panel
local function toggle(panel)
  local row = panel:row() --[[@as part21.ProductRow]]
  if row.inside then
    row.inside.is_open = not row.inside.is_open
  elseif row.continues then
    row.continues.pages = row.continues.pages + 1
  end
  panel:refresh()
end

---@param panel part21.Panel
local function map_keys(panel)
  panel:map({ 'o', 'za' }, 'Open or close the assembly', function()
    toggle(panel)
  end)

  panel:map({ '<CR>', '<2-LeftMouse>' }, 'Go to the product, or show more', function()
    local row = panel:row() --[[@as part21.ProductRow]]
    if row.continues then
      return toggle(panel)
    end
    panel:go_to(row.range)
  end)

  panel:map({ 'u' }, 'Go to the usage', function()
    local row = panel:row() --[[@as part21.ProductRow]]
    if not row.usage then
      return vim.notify('part21: this row is not a component of an assembly')
    end
    panel:go_to(row.usage)
  end)
end

---@type part21.Subject
local subject = {
  name = 'products',
  title = 'Product structure',
  options = { foldmethod = 'manual' },
  read = read,
  map_keys = map_keys,
}

---Opens the structure of the current buffer, or moves to it.
---@param modifiers table? Command modifiers such as `:botright`, as in `nvim_parse_cmd()`.
function M.open(modifiers)
  require('part21.panel').open(subject, modifiers)
end

return M
