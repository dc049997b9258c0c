-- What works with no server: detection, highlighting, buffer options and help.
local test = ...
local Editor = require('editor')
local offline = 'vim.g.part21_autostart = false'

test('filetype by extension and content', offline, function(editor)
  local header = 'ISO-10303-21;\nHEADER;\n'
  for _, case in ipairs({
    { 'a.stp', header, 'part21' },
    { 'UPPER.STP', header, 'part21' },
    { 'bom.stp', '\239\187\191' .. header, 'part21' },
    { 'utf16.stp', (header:gsub('.', '%0\0')), 'part21' },
    { 'commented.stp', '/* exported\n today */ iso-10303-21;', 'part21' },
    { 'fragment.stp', "#1 = PRODUCT('');\n", 'part21' },
    { 'directive.stp', '/* part21: schema=pdm */\n', 'part21' },
    { 'empty.stp', '', 'part21' },
    { 'procedure.stp', 'create procedure p as\nbegin\n/*\n#1=x */\nend;\n', 'stp' },
    { 'a.step', 'anything', 'part21' },
    { 'b.Step', '', 'part21' },
    { 'a.p21', '', 'part21' },
    { 'a.stpnc', '', 'part21' },
    { 'A.IFC', '', 'part21' },
    { 'export', header, 'part21' },
    { 'export.210', header, 'part21' },
    { 'notes', 'about ISO-10303-21;\n', '' },
    { 'a.md', header, 'markdown' },
    { 'remark.exp', '\n(* A schema *)\nSCHEMA s;\n', 'express' },
    { 'BARE.EXP', 'schema s;\n', 'express' },
    { 'script.exp', '# SCHEMA s;\nspawn ssh host\n', 'expect' },
  }) do
    local name, text, wanted = unpack(case)
    editor:open(name, text)
    local found = editor:get('vim.bo.filetype')
    assert(found == wanted, ('%s is "%s", not "%s"'):format(name, found, wanted))
  end
  editor:expect('vim.filetype.match({ filename = "unopened.stp" })', 'part21')
  editor:expect('#vim.lsp.get_clients({ _uninitialized = true })', 0)
end)

local cases =
  vim.json.decode(table.concat(vim.fn.readfile(Editor.root .. '/tests/editors/highlighting.json')))
for _, case in ipairs(cases) do
  test('highlighting: ' .. case.name, offline, function(editor)
    editor:open(case.language == 'express' and 'a.exp' or 'a.step', case.text)
    local groups = editor:lua([[
      local groups = {}
      for row, line in ipairs(vim.fn.getline(1, '$')) do
        for column = 1, #line + 1 do
          table.insert(groups, vim.fn.synIDattr(vim.fn.synID(row, column, 0), 'name'))
        end
      end
      return groups
    ]])
    local first, last = nil, 0
    for _, pair in ipairs(case.tokens) do
      local token, kind = unpack(pair)
      first, last = case.text:find(token, last + 1, true)
      for index = first, last do
        local found = groups[index]:gsub('^part21', ''):gsub('^express', '')
        found = found:gsub('Quote', 'String'):gsub('LineComment', 'Comment'):lower()
        assert(found == kind, ('%s is %s, not %s'):format(token, found, kind))
      end
    end
  end)
end

test('comments and words', offline, function(editor)
  editor:open('a.step', '#12=A(#7);\n')
  editor:expect('vim.fn.expand("<cword>")', '#12')
  editor:keys('gcc')
  editor:expect(Editor.line, '/* #12=A(#7); */')
end)

test('another filetype gets its keys back', offline, function(editor)
  editor:open('a.step', '')
  editor:expect('vim.fn.maparg("gK", "n")', '<Cmd>Part21Explain<CR>')
  editor:lua('vim.bo.filetype = "text"')
  editor:expect('vim.fn.maparg("gK", "n")', '')
  editor:expect('vim.api.nvim_get_autocmds({ group = "part21_buffer" })', {})
end)

test('the help page, with no dead link', offline, function(editor)
  editor:lua(
    [[
    vim.fn.mkdir('doc')
    vim.uv.fs_copyfile(..., 'doc/part21.txt')
    vim.opt.runtimepath:prepend(vim.fn.getcwd())
    vim.cmd('helptags doc | help :Part21Categories')
  ]],
    Editor.root .. '/editors/nvim/doc/part21.txt'
  )
  editor:expect_text(Editor.line, '%*:Part21Categories%*')
  for link in editor:get(Editor.text):gmatch('|(%S+)|') do
    assert(editor:get('vim.list_contains(vim.fn.getcompletion(..., "help"), ...)', link), link)
  end
end)

test(
  'a missing server is named',
  'vim.lsp.config("part21", { cmd = { "absent-part21" } })',
  function(editor)
    editor:open('a.stp', Editor.sample)
    editor:expect_text(
      Editor.messages,
      'cannot start the server, as "absent%-part21" was not found'
    )
    editor:lua('vim.cmd("Part21Categories")')
    editor:expect(Editor.text, 'The part21 server is not attached.')
    editor:lua('vim.cmd("checkhealth part21")')
    editor:expect_text(Editor.text, 'ERROR "absent%-part21" was not found')
  end
)
