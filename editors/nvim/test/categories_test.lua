-- Restructuring the category tree, by keys in its window and by code actions.
local test = ...
local Editor = require('editor')
local shared = require('shared')

local pump = Editor.sample_with('standart', 'standard')
  :gsub('\n\n/%* Categories', "\n#15=PRODUCT('T-1','wrench',$,(#3));%0")

local file_text = [[vim.fn.join(vim.fn.getbufline(vim.fn.bufnr('.stp'), 1, '$'), '\n')]]
local tree_lines = [[vim.fn.getbufline('part21://categories', 1, '$')]]

-- The path of each row, such as `part/detail/piston`.
local function paths(lines)
  local all, path = {}, {}
  for _, line in ipairs(lines) do
    local depth = #line:match('^ *') / 2
    path = vim.list_slice(path, 1, depth)
    table.insert(path, line:match('^ *%S+ (.-) #%d') or line)
    table.insert(all, table.concat(path, '/'))
  end
  return all
end

local function expect_paths(editor, present, absent)
  editor:expect(tree_lines, function(lines)
    local shown = paths(lines)
    local function is_shown(path)
      return vim.list_contains(shown, path)
    end
    return vim.iter(present):all(is_shown) and not vim.iter(absent or {}):any(is_shown)
  end)
end

local function open_tree(editor, text)
  editor:open_checked('pump.stp', text or pump)
  editor:catch_lists()
  editor:keys(':Part21Categories<CR>')
  editor:expect_text(Editor.text, '#%d')
end

-- Presses the keys on the first row with the name.
local function press(editor, name, keys)
  editor:settle()
  editor:lua('vim.fn.cursor(1, 1)')
  editor:go_to(' |' .. name .. ' #')
  editor:keys(keys)
  editor:settle()
end

-- Types a name, whether or not the server first lists some.
local function type_name(editor, pattern, name)
  editor:expect('_G.offer ~= nil or vim.fn.getcmdprompt() ~= ""', true)
  if editor:get('_G.offer ~= nil') then
    editor:choose('^Type another')
  end
  editor:type_answer(pattern, name)
end

test('categories: x and P move a product, and u takes back one step', function(editor)
  open_tree(editor)
  press(editor, 'piston', 'x')
  press(editor, 'assembly', 'P')
  local moved = pump:gsub('%(#10%)%)', '(#10,#11))'):gsub('%(#11,#12%)', '(#12)')
  editor:expect(file_text, moved)
  expect_paths(editor, { 'part/assembly/piston' }, { 'part/detail/piston' })

  press(editor, 'wrench', 'x')
  press(editor, 'cylinder', 'P')
  expect_paths(editor, { 'part/detail/wrench' }, { 'In no category' })

  editor:keys('u')
  editor:expect(file_text, moved)
  editor:keys('u')
  editor:expect(file_text, pump)
  editor:keys('<C-r>')
  editor:expect(file_text, moved)
end)

test('categories: a selection moves its products, and not the categories in it', function(editor)
  open_tree(editor)
  press(editor, 'hand pump', 'Vjjm')
  editor:choose('^standard')
  expect_paths(
    editor,
    { 'part/standard/hand pump', 'part/standard/piston', 'part/detail/cylinder' },
    { 'part/assembly/hand pump', 'part/detail/piston' }
  )
  editor:settle()
  editor:keys('u')
  editor:expect(file_text, pump)
end)

test('categories: add, rename, move, merge and remove', function(editor)
  open_tree(editor)
  press(editor, 'piston', 'x')
  press(editor, 'detail', 'a')
  type_name(editor, "'detail'", 'pièce')
  expect_paths(editor, { 'part/detail/pièce' })
  editor:expect_text(file_text, "'pi\\X2\\00E8\\X0\\ce'")

  -- The mark outlasts the edit.
  press(editor, 'pièce', 'P')
  expect_paths(editor, { 'part/detail/pièce/piston' })

  press(editor, 'pièce', 'r')
  type_name(editor, 'pièce', 'wear part')
  expect_paths(editor, { 'part/detail/wear part/piston' })

  press(editor, 'wear part', 'm')
  editor:choose('^standard')
  expect_paths(editor, { 'part/standard/wear part/piston' }, { 'part/detail/wear part' })

  press(editor, 'wear part', 'A')
  type_name(editor, 'category', 'stock')
  expect_paths(editor, { 'stock' })
  press(editor, 'wear part', 'M')
  editor:choose('^stock')
  expect_paths(editor, { 'stock/piston' }, { 'part/standard/wear part' })

  press(editor, 'cylinder', 'c')
  editor:choose('^stock')
  expect_paths(editor, { 'stock/cylinder', 'part/detail/cylinder' })
  press(editor, 'cylinder', 'dd')
  expect_paths(editor, { 'stock/cylinder' }, { 'part/detail/cylinder' })
  press(editor, 'stock', 'dd')
  expect_paths(editor, { 'part/piston' }, { 'stock' })
end)

test('categories: a refusal, a wrong row and a cancelled prompt change nothing', function(editor)
  open_tree(editor)
  press(editor, 'part', 'x')
  press(editor, 'detail', 'P')
  editor:expect_text(Editor.messages, "part21: 'part' cannot go under itself")

  press(editor, 'piston', 'r')
  editor:expect_text(Editor.messages, 'Put the cursor on a category')
  press(editor, 'piston', 'i')
  editor:expect_text(Editor.messages, 'are for PLCS')

  press(editor, 'detail', 'M')
  editor:lua('_G.offer.choose(nil)')
  editor:settle()
  editor:expect(file_text, pump)

  editor:lua('vim.bo[vim.fn.bufnr(".stp")].modifiable = false')
  press(editor, 'detail', 'ddu')
  editor:expect_text(Editor.messages, "not 'modifiable'.\n[^\n]*not 'modifiable'.$")
end)

test('categories: a mark is dropped once its id means another product', function(editor)
  open_tree(editor)
  press(editor, 'piston', 'x<C-w>p')
  editor:act('^Renumber')
  editor:expect_text('vim.fn.join(' .. tree_lines .. ')', 'piston #6')
  local renumbered = editor:get(file_text)

  editor:keys('<C-w>p')
  press(editor, 'assembly', 'P')
  editor:expect_text(Editor.messages, 'First mark')
  editor:expect(file_text, renumbered)
end)

test("categories: an action asks through Neovim's own list and prompt", function(editor)
  editor:open_checked('pump.stp', pump)
  editor:go_to('|#15=')
  editor:lua([[vim.lsp.buf.code_action({ apply = true, filter = function(action)
    return action.title:find('^Classify into a category') ~= nil
  end })]])
  editor:expect_prompt('Type number')
  editor:keys('1<CR>')
  editor:expect_text(Editor.text, 'CATEGORY%([^\n]*#15%)%);')
end)

test('categories: grn renames one from the text', function(editor)
  editor:open_checked('pump.stp', pump)
  editor:go_to("'stan|dard'")
  editor:keys('grn')
  editor:type_answer('New Name', 'bought in')
  editor:expect(Editor.text, (pump:gsub("'standard'", "'bought in'")))
end)

test('categories: a PLCS identification from an empty file, with no finding', function(editor)
  editor:open_checked('new.stp')
  editor:keys('iap239')
  editor:accept('ap239-arm skeleton')
  editor:expect_text(Editor.text, 'END%-ISO')
  editor:settle()
  editor:keys('<Esc>')

  editor:go_to('|=PART(')
  editor:actions()
  editor:choose('^Add identifier…')
  editor:type_answer('Identifier', 'OF-100')
  editor:choose('^Part_type_code')
  type_name(editor, 'organization', 'Filter Works')
  editor:expect_text(Editor.text, "IDENTIFICATION_ASSIGNMENT%('Filter Works'")
  editor:expect_checked()
  editor:expect('vim.diagnostic.get()', {})

  editor:go_to('|=PART(')
  editor:keys('K')
  editor:expect_text(Editor.hover, 'OF.?%-100[^\n]*Part.?_type.?_code[^\n]*Filter Works')

  editor:keys(':Part21Categories<CR>')
  expect_paths(editor, { 'part/P-1' })
  press(editor, 'P-1', 'C')
  type_name(editor, 'Class', 'Oil_filter')
  editor:choose('^urn:plcs:rdl:std')
  expect_paths(editor, { 'part/Oil_filter/P-1' })

  editor:keys('<CR>')
  editor:expect('vim.bo.filetype', 'part21')
  editor:expect_checked()
  editor:expect('vim.diagnostic.get()', {})
end)

test('categories: g? lists the keys', function(editor)
  open_tree(editor)
  editor:keys('g?')
  editor:expect_text(Editor.text, '\nM +Merge.*\ndd <Del> +Remove.*\nu +Undo')
  editor:keys('q')
  editor:expect('{ vim.bo.filetype, vim.fn.winnr("$") }', { 'part21-categories', 2 })
end)

test('categories: instances of one name are one row', function(editor)
  local as1 = shared.read('corpus/files/stepcode+stepcode/as1-oc-214.stp')
  if not as1 then
    return '../shared is absent'
  end
  open_tree(editor, as1)
  editor:expect_text('vim.fn.getline(1)', '^▾ part #%d+, … · 9 products$')
  editor:expect('vim.fn.line("$")', 10)
end)
