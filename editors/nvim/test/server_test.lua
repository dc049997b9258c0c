-- The plugin with the real server.
local test = ...
local Editor = require('editor')
local shared = require('shared')

local mistakes = { 'category-name-typo', 'reference-type', 'undefined-reference' }

-- Completes in Insert mode, picks the item that `word` names and accepts it.
local function complete(editor, word)
  editor:keys('<C-x><C-o>')
  local labels = editor:accept(word)
  editor:keys('<Esc>')
  return labels
end

test('a real export: diagnostics, definition, hover and completion', function(editor)
  local export = shared.read('corpus/files/pzfreo+draftwright/issue_915_case_study_2.step')
  if not export then
    return '../shared is absent'
  end
  editor:open_checked('export.stp', export)
  editor:expect('#vim.diagnostic.get(0, { severity = 1 })', 0)
  local at_first = editor:get(Editor.codes)

  editor:go_to("CATEGORY('detai|l'")
  editor:keys('as')
  editor:expect(Editor.codes, function(codes)
    return vim.list_contains(codes, 'category-name-not-allowed')
  end)
  editor:keys('<BS>')
  editor:expect(Editor.codes, at_first)
  editor:keys('<Esc>')

  editor:go_to("CATEGORY('det|ail'")
  editor:keys('K')
  editor:expect_text(Editor.hover, 'detail.*AP203')

  editor:keys('/#\\d<CR>')
  local reference = editor:expect_text('vim.fn.expand("<cword>")', '^#%d+$')
  editor:keys('<C-]>')
  editor:expect_text(Editor.line, '^' .. reference .. '=PRODUCT%(')

  editor:go_to("CATEGORY('|detail'")
  editor:keys("ci'")
  assert(#complete(editor, 'inseparable_assembly') == 14, 'AP203 edition 1 has 14 names')
  editor:expect_text(Editor.line, "CATEGORY%('inseparable_assembly',")
end)

test('diagnostics follow typing, after an astral character too', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:expect(Editor.codes, mistakes)
  editor:go_to("'1','|piston'")
  editor:keys('i🔩<Esc>')
  local underlined = [[vim.iter(vim.diagnostic.get(0)):map(function(d)
    return d.code == 'undefined-reference'
      and vim.fn.getline(d.lnum + 1):sub(d.col + 1, d.end_col) or nil
  end):totable()]]
  editor:expect_text(Editor.line, '🔩')
  editor:expect(underlined, { '#42' })
  editor:go_to('#4|2')
  editor:keys('ciw#40<Esc>')
  editor:expect(underlined, {})
end)

test('completion of a name with a space', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to("'|standart'")
  editor:keys("ci'spa")
  complete(editor, 'spare part')
  editor:expect(Editor.line, "#23=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#13));")
end)

test('completion in the middle of a name replaces all of it', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to("'s|tandart'")
  editor:keys('i')
  complete(editor, 'spare part')
  editor:expect(Editor.line, "#23=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#13));")
end)

test('a new file gets a skeleton that checks clean', function(editor)
  editor:open_checked('new.stp')
  editor:keys('i')
  complete(editor, 'ap214 skeleton')
  editor:expect_text(
    Editor.text,
    '^ISO%-10303%-21;\n.*AUTOMOTIVE_DESIGN.*\nEND%-ISO%-10303%-21;%s*$'
  )
  editor:expect_text('require("part21.status").label()', '^AP214')
  editor:expect(Editor.codes, {})
end)

test('a quick fix clears its diagnostic', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:go_to("'stan|dart'")
  editor:act('standard')
  editor:expect_text(Editor.line, "'standard'")
  editor:expect(Editor.codes, { 'reference-type', 'undefined-reference' })
end)

local settings = [[vim.lsp.config('part21', {
  settings = { part21 = { severity = { ['reference-type'] = 'off' } } },
})]]
test('settings reach the server', settings, function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:expect(Editor.codes, { 'category-name-typo', 'undefined-reference' })
end)

test('the status label and :checkhealth', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:expect_text('require("part21.status").label()', '^PDM')
  editor:lua('vim.cmd("checkhealth part21")')
  editor:expect_text(Editor.text, 'OK part21 %d.*OK sample.stp: PDM.-, 22 instances')
end)

test(':Part21Categories shows the live tree and jumps from it', function(editor)
  local outline = [[vim.tbl_map(function(line)
    return (line:gsub('• .-(#%d+).*', '%1'):gsub('(#%d+).*', '%1'))
  end, vim.fn.getbufline('part21://categories', 1, '$'))]]
  editor:open('sample.stp', Editor.sample)
  editor:keys(':Part21Categories<CR>')
  editor:expect(outline, {
    '▾ part #20',
    '  ▾ assembly #21',
    '    #10',
    '  ▾ detail #22',
    '    #11',
    '    #12',
    '  ▾ standart #23',
    '    #13',
    '  #10',
    '  #11',
    '  #12',
    '  #13',
    '▾ document #24',
    '  #14',
  })

  editor:go_to('|detail')
  editor:keys('zc')
  editor:expect('{ vim.fn.foldclosed("."), vim.fn.foldclosedend(".") }', { 4, 6 })
  editor:go_to('|standart')
  editor:keys('<CR>')
  editor:expect_text(Editor.line, '^#23=')

  editor:go_to("'|standart'")
  editor:keys("ci'two\\X\\0Alines<Esc>")
  editor:expect(outline .. '[7]', '  ▾ two lines #23')

  editor:open('other.stp', (Editor.sample:gsub('#2%d=[^\n]*', '')))
  editor:expect(outline, { 'In no category', '  #10', '  #11', '  #12', '  #13', '  #14' })

  editor:keys(':Part21Categories<CR>q')
  editor:expect(
    '{ vim.fn.winnr("$"), vim.fn.bufexists("part21://categories"), vim.v.errmsg }',
    { 1, 0, '' }
  )
end)

test('editors/try prints the diagnostics when it has no terminal', function(editor)
  local env =
    { PATH = vim.fs.dirname(vim.v.progpath) .. ':' .. vim.env.PATH, XDG_STATE_HOME = editor.folder }
  local result = vim
    .system({ Editor.root .. '/editors/try' }, { cwd = editor.folder, env = env })
    :wait()
  assert(result.code == 0, result.stderr)
  for _, pattern in ipairs({
    'sample.stp:24:%d+: warning: [^\n]*%[category%-name%-typo%]',
    'sample.stp:34:35: error: [^\n]*%[reference%-type%]',
    'sample.stp:35:51: error: [^\n]*%[undefined%-reference%]',
  }) do
    assert(result.stdout:find(pattern), result.stdout)
  end
end)
