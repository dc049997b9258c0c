-- Compressed files, beside Neovim's own gzip and zip plugins.
local test = ...
local Editor = require('editor')

local sample = Editor.gzip(Editor.sample .. '\n')
local house = Editor.bytes(Editor.root .. '/editors/demo/house.ifczip')
local mistakes = { 'category-name-typo', 'reference-type', 'undefined-reference' }
local state = '{ vim.bo.filetype, vim.bo.modifiable, vim.bo.modified, vim.v.errmsg }'
local locked = { 'part21', false, false, '' }

for _, name in ipairs({ 'a.stpZ', 'a.stp.gz', 'A.STP' }) do
  test('archive: ' .. name .. ' is read, follows the disk and is never written', function(editor)
    editor:open_checked(name, sample)
    editor:expect(Editor.text, Editor.sample)
    editor:expect(Editor.codes, mistakes)
    editor:expect(state, locked)

    editor:lua('vim.uv.fs_symlink(..., "link.txt")', name)
    local writes = { 'w', 'w!', '1,3w!', 'w! >>', 'w! link.txt', 'saveas! %', 'wall!' }
    for _, command in ipairs(writes) do
      editor:lua('pcall(vim.cmd, ...)', command)
      assert(Editor.bytes(editor.folder .. '/' .. name) == sample, command .. ' changed the file')
    end
    editor:expect_text(Editor.messages .. '.. select(2, pcall(vim.cmd, "w!"))', 'Use :saveas')
    editor:lua('vim.v.errmsg = ""')

    local mended = Editor.sample_with('#42', '#40')
    for text, command in pairs({ [mended] = 'edit', [Editor.sample] = 'doautocmd FocusGained' }) do
      editor:write(name, Editor.gzip(text .. '\n/* ' .. command .. ' */'))
      editor:lua('vim.cmd(...) vim.cmd.checktime()', command)
      editor:expect_text(Editor.text, command)
      editor:expect('#' .. Editor.codes, text == mended and 2 or 3)
      editor:expect(state, locked)
    end
  end)
end

test('archive: ZIP files, entered from the quickfix list, with the trees', function(editor)
  for _, name in ipairs({ 'house.ifczip', 'house.ifc.zip' }) do
    editor:write(name, house)
    editor:lua('vim.fn.setqflist({ { filename = ..., lnum = 14 } }) vim.cmd.cfirst()', name)
    editor:expect_text(Editor.line, '^#13=IFCWALL')
    editor:expect('vim.b.part21_status ~= nil', true)
    editor:expect(state, locked)
    editor:expect('{ vim.bo.buftype, vim.fn.maparg("x") }', { '', '' })
  end
  editor:keys(':Part21Products<CR>')
  editor:expect_text('vim.b.part21_title', 'Spatial structure')
end)

test('archive: other files stay with the gzip and zip plugins', function(editor)
  editor:open('plain.stpZ', Editor.sample)
  editor:expect(state, { 'part21', true, false, '' })
  editor:open('notes.txt.gz', Editor.gzip('a note\n'))
  editor:expect('{ vim.fn.getline(1), vim.bo.modifiable }', { 'a note', true })
  editor:open('house.zip', house)
  editor:expect('vim.b.part21_archive == nil and vim.bo.filetype ~= "part21"', true)
end)

test('archive: a copy can be written and edited', function(editor)
  local crlf = Editor.sample:gsub('\n', '\r\n') .. '\r\n'
  editor:open_checked('a.stpZ', Editor.gzip(crlf))
  editor:lua('vim.cmd("silent write copy.stp")')
  assert(Editor.bytes(editor.folder .. '/copy.stp') == crlf, 'the copy differs')

  editor:lua('vim.cmd("silent saveas edited.stp")')
  editor:go_to('#4|2')
  editor:keys('ciw#40<Esc>')
  editor:expect(Editor.codes, { 'category-name-typo', 'reference-type' })
  assert(editor:saved() == crlf:gsub('#42', '#40'), 'the edit was not saved')
end)

test('archive: a damaged one says so', function(editor)
  local cut = sample:sub(1, 200)
  editor:open('cut.stpZ', cut)
  editor:expect_text(Editor.messages, 'could not unpack cut.stpZ: [^/]*damaged')
  editor:lua('pcall(vim.cmd, "w!")')
  assert(Editor.bytes(editor.folder .. '/cut.stpZ') == cut, 'the file was changed')
end)
