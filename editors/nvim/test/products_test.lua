-- The product structure, and the labels, owners and units that come from it.
local test = ...
local Editor = require('editor')
local shared = require('shared')

local cart = Editor.demo('cart.stp')
local rows = [[vim.fn.getbufline('part21://products', 1, '$')]]
local names = [[vim.tbl_map(function(row) return (row:gsub(' [(%[#].*', '')) end,
  vim.fn.getbufline('part21://products', 1, '$'))]]
local title = [[vim.api.nvim_eval_statusline(vim.wo.statusline, {}).str]]
local listed = [[vim.fn.join(vim.tbl_map(function(item) return item.text end,
  vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(0))), '\n')]]

local function cart_with(instances)
  return (cart:gsub('#70=', instances .. '\n%0', 1))
end

test(':Part21Products opens a level at a time, and leads to product and usage', function(editor)
  editor:open('cart.stp', cart)
  editor:keys(':Part21Products<CR>')
  editor:expect(rows, {
    '▾ cart (C-100, B) [part, assembly] #10',
    '  ▸ 2 × axle (C-200, A) [part, assembly] #20',
    '  • deck (C-300, C) [part] #40',
  })
  editor:expect_text(title, 'Product structure')

  editor:go_to('|axle')
  editor:keys('o')
  editor:expect(names, { '▾ cart', '  ▾ 2 × axle', '    • 2 × wheel', '  • deck' })
  editor:go_to('|wheel')
  editor:keys('u')
  editor:expect_text(Editor.line, '^#62=')
  editor:keys(':Part21Products<CR><CR>')
  editor:expect_text(Editor.line, '^#30=')

  editor:keys(':Part21Products<CR>ggo')
  editor:expect(names, { '▸ cart' })
  editor:keys(':Part21Categories<CR>')
  editor:expect_text(title, 'Product categories')
  editor:expect('vim.fn.winlayout()[2][1][1]', 'col')
  editor:keys('q:Part21Products<CR>q')
  editor:expect('{ vim.fn.winnr("$"), vim.v.errmsg }', { 1, '' })
end)

test('the structure follows edits and files, and keeps what is open', function(editor)
  editor:open('cart.stp', cart)
  editor:keys(':Part21Products<CR>')
  editor:expect(names .. '[2]', '  ▸ 2 × axle')
  editor:keys('jo<C-w>p')
  editor:expect(names .. '[3]', '    • 2 × wheel')

  editor:go_to("'|wheel'")
  editor:keys("ci'two\\X\\0Alines<Esc>")
  editor:expect(names .. '[3]', '    • 2 × two lines')
  editor:go_to("'right',$,#22,|#32")
  editor:keys('ciw#22<Esc>')
  editor:expect(names, function(all)
    return vim.list_contains(all, '    • axle cycle: it contains itself')
  end)
  editor:saved()

  editor:open('empty.stp', (cart:gsub('#[1-7]%d=[^\n]*', '')))
  editor:expect(rows, { 'This file has no products.' })
  editor:open('cart.stp')
  editor:expect(names .. '[2]', '  ▾ 2 × axle')

  editor:open('house.ifc', Editor.demo('house.ifc'))
  editor:expect(names, { '▾ House', '  ▾ Plot', '    ▾ Main', '      ▸ Ground floor' })
  editor:keys(':Part21Products<CR>')
  editor:expect_text(title, 'Spatial structure')
end)

test('a long level comes a page at a time', function(editor)
  local products = {}
  for id = 1001, 1450 do
    table.insert(products, ("#%d=PRODUCT('%d','%d',$,(#3));"):format(id, id, id))
  end
  editor:open('long.stp', cart_with(table.concat(products, '\n')))
  editor:keys(':Part21Products<CR>')

  for _, more in ipairs({ '251 more…', '51 more…' }) do
    editor:expect('vim.fn.getline("$")', more)
    editor:keys('G<CR>')
  end
  editor:expect('{ vim.fn.line("$"), vim.fn.getline("$") }', { 453, '• 1450 #1450' })
end)

test('the status label and :checkhealth give the length unit', function(editor)
  editor:open_checked('cart.stp', cart)
  editor:expect('require("part21.status").label()', 'AP214 edition 3 · mm')
  editor:lua('vim.cmd("checkhealth part21")')
  editor:expect_text(Editor.text, 'OK cart.stp: AP214 edition 3 · mm, ')
end)

test('a real assembly: the owner of a face and the unit of a coordinate', function(editor)
  local export = shared.read('corpus/files/stepcode+stepcode/as1-oc-214.stp')
  if not export then
    return '../shared is absent'
  end
  editor:open_checked('as1.stp', export)

  editor:go_to('#35|38 = ')
  editor:keys('K')
  editor:expect_text(Editor.hover, 'l\\?%-bracket')
  editor:go_to('(-10.,7|5.,60.)')
  editor:keys('K')
  editor:expect_text(Editor.hover, '%f[%w]mm%f[%W]')
end)

test('a word of a label finds the instance in a reference', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to('$,|#42')
  editor:keys('ciw')
  for character in ('#pump'):gmatch('.') do
    editor:keys(character)
    editor:settle()
  end
  editor:expect(Editor.menu, function(labels)
    return #labels == 1 and labels[1]:find('^#40')
  end)
  editor:keys('<C-n><C-y><Esc>')
  editor:expect_text(Editor.line, "'piston',%$,#40,#41,%$%);$")
end)

test('labels in hints, the outline and symbol search', function(editor)
  editor:open_checked('cart.stp', cart)
  editor:lua('vim.lsp.inlay_hint.enable()')
  editor:go_to('|#62=')
  editor:expect_text(Editor.hints_on_line, 'axle.*wheel')

  for query, found in pairs({ ['#74'] = 'CARTESIAN_POINT', deck = 'deck' }) do
    editor:lua('vim.lsp.buf.workspace_symbol(...)', query)
    editor:expect_text(listed, found)
    editor:lua('vim.cmd.cclose()')
  end

  editor:keys('gO')
  editor:expect_text(listed, 'cart.*axle.*wheel')
end)

test("an entity's meaning and its supertypes", function(editor)
  editor:open_checked('cart.stp', cart)
  editor:go_to('#60=NEXT|_')
  editor:keys('K')
  editor:expect_text(Editor.hover, ' assembly')
  editor:lua('vim.lsp.buf.typehierarchy("supertypes")')
  editor:expect_text(listed .. ':upper()', 'ASSEMBLY_COMPONENT_USAGE')
end)

test('a component added by an action or by its word shows in the structure', function(editor)
  editor:open_checked('cart.stp', cart)
  editor:keys(':Part21Products<CR><C-w>p')
  editor:expect(names .. '[2]', '  ▸ 2 × axle')
  editor:go_to('|#10=')
  editor:act("^Add another 'axle'.* as a component")
  editor:expect(names .. '[2]', '  ▸ 3 × axle')

  editor:go_to('|#12=')
  editor:keys('ocomponent')
  editor:accept("component of 'cart' (C-100, B): 'axle' (C-200, A)")
  editor:expect(names .. '[2]', '  ▸ 4 × axle')
  editor:expect_checked()
  editor:expect(Editor.codes, {})
end)
