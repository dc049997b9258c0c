-- Extracting to a new file.
local test = ...
local Editor = require('editor')

local cart = Editor.demo('cart.stp')

-- Waits for an unsaved, sound file with these products, and goes back to the original.
local function expect_extract(editor, name, products)
  editor:expect_text('vim.fn.expand("%:.")', name)
  editor:expect('vim.b.part21_status ~= nil', true)
  editor:expect_checked()
  editor:expect(Editor.codes, {})
  editor:expect('{ vim.bo.modified, vim.fn.filereadable(vim.fn.expand("%")) }', { true, 0 })

  local text, found = editor:get(Editor.text), {}
  for product in text:gmatch("=PRODUCT%('[^']*','([^']*)'") do
    table.insert(found, product)
  end
  assert(not products or vim.deep_equal(vim.fn.sort(found), products), text)
  editor:lua('vim.cmd.hide()')
  return text
end

test('extract: by code action and command, under a name that is free', function(editor)
  editor:write('wheel.stp', 'mine')
  editor:open_checked('cart.stp', cart)
  editor:go_to('#3|0=')
  editor:act('^Extract to a new file$')
  expect_extract(editor, '^wheel%-2.stp$', { 'wheel' })
  editor:keys(':Part21Extract<CR>')
  expect_extract(editor, '^wheel%-3.stp$', { 'wheel' })
  assert(Editor.bytes(editor.folder .. '/wheel.stp') == 'mine', 'a file was overwritten')

  editor:keys(':/^#30=/,/^#40=/Part21Extract<CR>')
  expect_extract(editor, '^[^/]*stp$', { 'deck', 'wheel' })
end)

test('extract: anonymized, and what is refused', function(editor)
  editor:open_checked('cart.stp', cart)
  editor:keys(':Part21Extract #999<CR>')
  editor:expect_text(Editor.messages, 'part21: .*#999')
  editor:keys(':Part21Extract anonymous<CR>')
  editor:expect_text(Editor.messages, '"anonymous" is neither')

  editor:keys(':Part21Extract #20 anonymize<CR>')
  editor:expect('vim.fn.winnr("$")', 2)
  local text = expect_extract(editor, '%.stp$')
  assert(text:find('PRODUCT') and not text:find('axle') and not text:find('wheel'), text)
end)

test('extract: from the rows of both trees, in a compressed file', function(editor)
  editor:open_checked('cart.stpZ', Editor.gzip(cart))
  editor:keys(':Part21Products<CR>')
  editor:expect_text(Editor.text, 'axle')
  editor:go_to('|axle')
  editor:keys('e')
  expect_extract(editor, '^axle.stp$', { 'axle', 'wheel' })

  editor:keys(':Part21Categories<CR>')
  editor:expect_text(Editor.text, 'assembly #51')
  editor:go_to('|wheel')
  editor:keys('Vje')
  editor:expect('vim.bo.modified', true)
  expect_extract(editor, '%.stp$', { 'deck', 'wheel' })

  editor:keys(':Part21Categories<CR>')
  editor:expect_text(Editor.text, 'assembly #51')
  editor:go_to('|assembly #51')
  editor:keys('e')
  editor:expect('vim.bo.modified', true)
  expect_extract(editor, '%.stp$', { 'axle', 'cart', 'deck', 'wheel' })
end)
