-- Files that are not open: the check of a folder, and links into other files.
local test = ...
local Editor = require('editor')

local cart = Editor.demo('cart.stp')
local listed = [[vim.tbl_map(function(entry)
  return vim.fs.basename(vim.fn.bufname(entry.bufnr)) .. ' ' .. entry.text:match('%[(.-)%]$')
end, vim.tbl_filter(function(entry) return entry.type == 'E' end, vim.fn.getqflist()))]]
local place = '{ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }'

local settings = [[vim.lsp.config('part21', {
  settings = { part21 = { severity = { ['reference-type'] = 'off' } } },
})]]
test('workspace: the quickfix list, symbols and clearing', settings, function(editor)
  editor:write('cart.stpZ', Editor.gzip(cart))
  editor:write('packed.stp.gz', Editor.gzip(Editor.sample))
  editor:write('sample.stp', Editor.sample)
  editor:keys(':Part21CheckWorkspace<CR>')
  editor:expect(listed, { 'packed.stp.gz undefined-reference', 'sample.stp undefined-reference' })
  editor:expect_text(Editor.messages, 'part21: .*3 files')

  editor:lua([[vim.cmd('cc ' .. vim.fn.indexof(vim.fn.getqflist(), 'v:val.type == "E"') + 1)]])
  editor:expect(place, { 'packed.stp.gz', '#42' })
  editor:expect('vim.b.part21_status ~= nil', true)
  editor:expect(Editor.codes, { 'category-name-typo', 'undefined-reference' })

  editor:lua([[vim.lsp.buf.workspace_symbol('axle')]])
  editor:expect_text('vim.fn.getqflist()[1].text', 'axle')
  editor:lua('vim.cmd.cfirst()')
  editor:expect_text(Editor.line, '^#20=PRODUCT')

  editor:keys(':Part21ClearWorkspace<CR>')
  editor:expect('#vim.diagnostic.get(vim.fn.bufnr("sample.stp"))', 0)
end)

test('workspace: nothing unasked, and one copy where a folder has its own server', function(editor)
  editor:lua('vim.fn.mkdir("own")')
  editor:write('own/part21.toml', '')
  editor:write('own/sample.stp', Editor.sample)
  editor:open_checked('cart.stp', cart)
  editor:settle()
  editor:expect('vim.fn.bufexists("own/sample.stp")', 0)

  editor:keys(':Part21CheckWorkspace<CR>')
  editor:expect('#' .. listed, 2)
  editor:open_checked('own/sample.stp')
  editor:expect(Editor.codes, { 'category-name-typo', 'reference-type', 'undefined-reference' })

  editor:keys(':Part21CheckWorkspace absent<CR>')
  editor:expect_text(Editor.messages, 'absent is not a folder')
end)

test('workspace: progress shows, and the check can be cancelled', function(editor)
  local points = {}
  for id = 1000, 21000 do
    table.insert(points, ("#%d=CARTESIAN_POINT('',(0.,0.,1.));"):format(id))
  end
  editor:write('0.stp', (cart:gsub('#80=', table.concat(points, '\n') .. '\n%0')))
  for number = 1, 2000 do
    assert(vim.uv.fs_link(editor.folder .. '/0.stp', ('%s/%d.stp'):format(editor.folder, number)))
  end

  editor:catch_echoes()
  editor:keys(':Part21CheckWorkspace .<CR>')
  editor:expect_text(Editor.echoes, '%d%% %(:Part21Cancel%)')
  editor:keys(':Part21Cancel<CR>')
  editor:expect_text(Editor.messages, 'part21: Stopped after')
end)

test('workspace: go to definition leads into other files', function(editor)
  editor:write('cart.stp', Editor.gzip(cart))
  editor:write('sample.stp', Editor.sample)
  for marked, name in pairs({ ["'ca|rt.stp'"] = 'cart.stp', ['<sam|ple.stp'] = 'sample.stp' }) do
    editor:open_checked('frame.stp', Editor.demo('frame.stp'))
    editor:go_to(marked)
    editor:lua('vim.lsp.buf.definition()')
    editor:expect('{ vim.fn.expand("%:t"), vim.fn.getline(1) }', { name, 'ISO-10303-21;' })
  end
end)
