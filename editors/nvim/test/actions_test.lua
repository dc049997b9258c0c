-- Quick fixes, whole-file actions and formatting.
local test = ...
local Editor = require('editor')

local function holds(text, piece)
  return text:find(piece, 1, true) ~= nil
end

-- 'Поршень' in Windows-1251, which Neovim reads as Latin-1.
local piston = '\207\238\240\248\229\237\252'
local piston_encoded = '\\X2\\041F043E044004480435043D044C\\X0\\'
local russian = Editor.sample_with("'piston'", "'" .. piston .. "'")
  :gsub('#12=PRODUCT', '#12=product')

test('Windows-1251: the safe fixes leave the text alone', function(editor)
  editor:open_checked('russian.stp', russian)
  editor:act('^Apply all safe fixes')
  editor:expect_text(Editor.text, '#12=PRODUCT')
  assert(holds(editor:saved(), "'" .. piston .. "'"), editor:get(Editor.text))
end)

test('Windows-1251: the quick fix writes what the bytes mean', function(editor)
  editor:open_checked('russian.stp', russian)
  editor:go_to("'P-110','|")
  for _, title in ipairs(editor:actions()) do
    assert(not title:find('^Encode') or title:find('read as'), title)
  end
  editor:act("^Encode .*windows%-1251: 'Поршень'")
  assert(holds(editor:saved(), "'" .. piston_encoded .. "'"), editor:get(Editor.text))
end)

for name, schema in pairs({ ['new.stp'] = 'AP242', ['new.ifc'] = 'IFC4' }) do
  test('an empty ' .. name .. ' has no error, and offers skeletons', function(editor)
    editor:open_checked(name, '')
    editor:expect(Editor.codes, {})
    local first = editor:actions()[1] or ''
    assert(holds(first:upper(), schema:sub(1, 2)), first)
    editor:act(vim.pesc(first))
    editor:expect_text(Editor.text, "^ISO%-10303%-21;\n.*FILE_SCHEMA%(%('" .. schema)
    editor:expect_checked()
    editor:expect(Editor.codes, {})
  end)
end

test('quick fixes come from anywhere on the line, the repair first', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to('|#23=')
  local titles = editor:actions()
  assert(holds(titles[1] or '', "'standard'"), vim.inspect(titles))
  local seen = {}
  for _, title in ipairs(titles) do
    assert(not seen[title], title .. ' is offered twice')
    seen[title] = true
  end
end)

test('a fix for missing values writes $ only where it is allowed', function(editor)
  editor:open_checked('sample.stp', Editor.sample_with("('A',$,#10)", "('A')"))
  editor:go_to("('A'|)")
  editor:act('')
  editor:expect_text(Editor.line, "FORMATION%('A',%$,#%d+%);$")
end)

test('fix all of one kind', function(editor)
  editor:open_checked('sample.stp', (Editor.sample:gsub('=PRODUCT%(', '=product(')))
  editor:go_to('#10=|product')
  editor:act('^Fix all')
  editor:expect(Editor.text, Editor.sample)
end)

test('allow in this file', function(editor)
  editor:open_checked('sample.stp', Editor.sample_with("'detail'", "'detial'"))
  editor:go_to("'stan|dart'")
  editor:act('^Allow .* in this file')
  editor:expect(Editor.codes, { 'reference-type', 'undefined-reference' })
end)

test('a whole-file edit is built only once it is chosen', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  local index = vim.fn.index(editor:actions(), 'Renumber the instances') + 1
  assert(editor:get('_G.offer.items[...].action.edit == nil', index), 'the list came with the edit')
  editor:act('^Renumber')
  editor:expect_text(Editor.text, '#5=PRODUCT%(')
end)

local untidy = Editor.sample:gsub('=PRODUCT%(', ' = PRODUCT ( ')
local signed = untidy:gsub("'2;1'", "'4;1'") .. '\nSIGNATURE\nQUJD\nENDSEC;'

test('a signed file refuses formatting, and says why', function(editor)
  editor:open_checked('signed.stp', signed)
  editor:keys('gggqG')
  editor:expect_text(Editor.messages, 'signature')
  editor:expect(Editor.text, signed)
end)

test('a signed file refuses whole-file actions, and says why', function(editor)
  editor:open_checked('signed.stp', signed)
  editor:act('^Renumber')
  editor:expect_text(Editor.messages, 'signature')
  editor:expect(Editor.text, signed)
end)

test('formatting keeps the cursor', function(editor)
  editor:open_checked('sample.stp', (untidy:gsub('%(#3%)%)', '( #3 ) )')))
  editor:go_to("'cyl|inder'")
  editor:lua('vim.lsp.buf.format({ async = true })')
  editor:expect_text(Editor.text, '#14=PRODUCT%(')
  editor:expect_text('vim.fn.getline("."):sub(vim.fn.col("."))', "^inder',")
end)
