---What the server is to do for a key on rows of the category tree. A function that finds nothing
---to work on returns no operation.
local M = {}

---@alias part21.Gesture fun(rows: part21.CategoryRow[]): part21.Operation[]

---@param row part21.CategoryRow?
---@param kind string
---@return boolean
local function is(row, kind)
  return row ~= nil and row.node ~= nil and row.node.kind == kind
end

---The row itself if it is a category, or else the nearest category above it.
---@param row part21.CategoryRow?
---@return part21.CategoryRow?
local function nearest_category(row)
  while row and not is(row, 'category') do
    row = row.parent
  end
  return row
end

---@param row part21.CategoryRow
---@return string|false name False at the top of the tree.
function M.parent_name(row)
  local parent = nearest_category(row.parent)
  return parent and parent.node.key or false
end

---Each product once, though it may be selected under several categories.
---@param rows part21.CategoryRow[]
---@return string[]
local function product_ids(rows)
  local ids, seen = {}, {}
  for _, row in ipairs(rows) do
    if is(row, 'product') and not seen[row.node.id] then
      seen[row.node.id] = true
      table.insert(ids, row.node.id)
    end
  end
  return ids
end

---The products among the rows, by the category that they are shown in.
---@param rows part21.CategoryRow[]
---@return { category: string|false, rows: part21.CategoryRow[] }[]
local function products_by_category(rows)
  local groups, by_name = {}, {}
  for _, row in ipairs(rows) do
    if is(row, 'product') then
      local category = M.parent_name(row)
      if not by_name[category] then
        by_name[category] = { category = category, rows = {} }
        table.insert(groups, by_name[category])
      end
      table.insert(by_name[category].rows, row)
    end
  end
  return groups
end

---@param command string
---@param fields table<string, any>
---@return part21.Operation[]
local function only(command, fields)
  return { { command = command, fields = fields } }
end

---@param command string
---@return part21.Gesture
local function on_category(command)
  return function(rows)
    return is(rows[1], 'category') and only(command, { category = rows[1].node.key }) or {}
  end
end

---@param command string
---@param field string Takes the products' ids.
---@return part21.Gesture
local function on_products(command, field)
  return function(rows)
    local ids = product_ids(rows)
    return #ids > 0 and only(command, { [field] = ids }) or {}
  end
end

M.rename = on_category('part21.renameCategory')
M.merge = on_category('part21.mergeCategories')
M.classify = on_products('part21.classify', 'products')
M.classify_by_class = on_products('part21.classifyByClass', 'items')

---@type part21.Gesture
function M.add_at_top()
  return only('part21.addCategory', { parent = false })
end

---@type part21.Gesture
function M.add_below(rows)
  local parent = nearest_category(rows[1])
  return parent and only('part21.addCategory', { parent = parent.node.key }) or {}
end

---@type part21.Gesture
function M.add_identifier(rows)
  return is(rows[1], 'product') and only('part21.addIdentifier', { item = rows[1].node.id }) or {}
end

---Removes a category, or takes products out of theirs.
---@type part21.Gesture
function M.remove(rows)
  if is(rows[1], 'category') then
    return only('part21.removeCategory', { category = rows[1].node.key })
  end

  -- A product that is shown in a class stays: leaving the category above would surprise.
  local listed = vim.tbl_filter(function(row)
    return is(row.parent, 'category')
  end, rows)
  return vim.tbl_map(function(group)
    local fields = { products = product_ids(group.rows), category = group.category }
    return { command = 'part21.declassify', fields = fields }
  end, products_by_category(listed))
end

---Moves a category or products.
---@param rows part21.CategoryRow[]
---@param target part21.CategoryRow? A category. Without it, the server asks for one.
---@return part21.Operation[]
function M.move(rows, target)
  local name = target and target.node.key

  if is(rows[1], 'category') then
    local fields = { category = rows[1].node.key, parent = name, from = M.parent_name(rows[1]) }
    local stays = name == fields.from or name == fields.category
    return stays and {} or only('part21.moveCategory', fields)
  end

  local operations = {}
  for _, group in ipairs(products_by_category(rows)) do
    if group.category ~= name then
      local fields = {
        products = product_ids(group.rows),
        category = name,
        parent = target and M.parent_name(target),
        from = group.category or nil,
      }
      table.insert(operations, { command = 'part21.classify', fields = fields })
    end
  end
  return operations
end

---Puts rows into a category or class. A product stands for the one that it is listed in.
---@param rows part21.CategoryRow[]
---@param place part21.CategoryRow
---@return part21.Operation[]
function M.put(rows, place)
  local target = is(place, 'product') and place.parent or place
  if is(target, 'category') then
    return M.move(rows, target)
  end

  local items = product_ids(rows)
  if not is(target, 'class') or #items == 0 then
    return {}
  end
  local fields = { items = items, class = target.node.key, library = target.node.library }
  return only('part21.classifyByClass', fields)
end

return M
