-- Explanations, schemas, hints and colours.
local test = ...
local Editor = require('editor')

test('where nothing mends a finding, the first action explains it beside the text', function(editor)
  editor:open_checked(
    'sample.stp',
    Editor.sample_with('/* Products */', "#5=APPLICATION_CONTEXT('');")
  )
  editor:go_to('|#5=')
  assert(editor:act('') == 'Explain inverse-rule')
  editor:expect_text(Editor.hover, 'inverse%-rule')
  editor:expect_text(Editor.line, '^#5=')
end)

test('gK explains the finding under the cursor, or the one on the line', function(editor)
  editor:open_checked('sample.stp', Editor.sample_with("'piston',$,#42,#41", "'piston',$,#42,#11"))
  editor:go_to('#42,#1|1')
  editor:keys('gK')
  editor:expect_text(Editor.hover, 'reference%-type')
  editor:keys('24G0')
  editor:expect(Editor.hover, '')
  editor:keys('gK')
  editor:expect_text(Editor.hover, 'category%-name%-typo')
  editor:keys('gggK')
  editor:expect_text(Editor.messages, 'no finding on this line')
end)

test("an entity's definition has colours", function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to('#10=PRO|DUCT')
  editor:keys('<C-]>')
  editor:expect_text('vim.fn.getline("."):upper()', '^ENTITY PRODUCT')
  editor:expect(
    'vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), 1, 0), "name")',
    'expressDeclaration'
  )
end)

test('hints and tokens reach the end of a large file', function(editor)
  local lines = {}
  for id = 100, 9099 do
    table.insert(lines, ("#%d=PRODUCT_DEFINITION('design %d','a sketch',#30,#4);"):format(id, id))
  end
  editor:open_checked('large.stp', Editor.sample_with('/* Products */', table.concat(lines, '\n')))
  editor:lua('vim.lsp.inlay_hint.enable()')
  editor:go_to('#9099=|PRODUCT')

  editor:expect('#(vim.lsp.semantic_tokens.get_at_pos() or {})', 1)
  editor:expect_text(Editor.hints_on_line, 'frame_of_reference:')
end)

test('no hint names an empty string', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:lua('vim.lsp.inlay_hint.enable()')
  editor:go_to('|#25=')
  assert(not editor:expect_text(Editor.hints_on_line, 'sub_category:'):find('name:'))
end)
