-- The menu and snippets, with Neovim's default settings.
local test = ...
local Editor = require('editor')

local selection =
  [[vim.fn.mode() == 's' and vim.fn.getregion(vim.fn.getpos('v'), vim.fn.getpos('.'))[1] or '']]
local details =
  [[vim.tbl_map(function(item) return item.menu end, vim.fn.complete_info({ 'items' }).items)]]

-- Opens the file and types on a new line at the end of its data.
local function type_in_data(editor, keys, text)
  editor:open_checked('sample.stp', text or Editor.sample)
  editor:go_to('|#50=')
  editor:keys('o' .. keys)
end

local function insert_entity(editor, name, text)
  type_in_data(editor, name, text)
  editor:accept(name)
  editor:expect_text(Editor.line, '^#51=' .. name .. '%(')
  editor:settle()
end

local function tab(editor, key)
  editor:keys(key or '<Tab>')
  editor:settle()
end

local function expect_no_syntax_error(editor)
  editor:expect_checked()
  for _, code in ipairs(editor:get(Editor.codes)) do
    assert(not code:find('syntax'), editor:get(Editor.line))
  end
end

test('typing pdm in an empty file opens the menu', function(editor)
  editor:open_checked('new.stp')
  editor:keys('ipdm')
  editor:expect_offered('pdm skeleton')
  editor:expect(Editor.text, 'pdm')
  editor:accept('pdm skeleton')
  editor:expect_text(Editor.text, '^ISO%-10303%-21;\n.*PDM_SCHEMA')
end)

test('typing part opens the menu, and Enter takes nothing from it', function(editor)
  type_in_data(editor, '')
  for letter in ('part'):gmatch('.') do
    editor:keys(letter)
    editor:settle()
    editor:expect_offered('part')
  end
  editor:keys('<CR>')
  editor:expect('vim.fn.getline(vim.fn.line(".") - 1, ".")', { 'part', '' })
end)

test('a whole instance can be typed through the menus', function(editor)
  local instance = "#51=PRODUCT_RELATED_PRODUCT_CATEGORY('tool','a, b',(#10,#11));"
  type_in_data(editor, '')
  for character in instance:gmatch('.') do
    editor:keys(character)
    editor:settle()
  end
  editor:expect(Editor.line, instance)
end)

for name, config in pairs({
  ['g:part21_completion'] = 'vim.g.part21_completion = false',
  ['a completion plugin'] = 'package.loaded["blink.cmp"] = {}',
}) do
  test('the menu stays shut for ' .. name, config, function(editor)
    type_in_data(editor, 'part')
    editor:settle()
    editor:expect(
      '{ vim.fn.pumvisible(), vim.o.completeopt }',
      { 0, editor:get('vim.go.completeopt') }
    )
  end)
end

local autotrigger = [[vim.lsp.config('part21', { on_attach = function(client, buffer)
  vim.lsp.completion.enable(true, client.id, buffer, { autotrigger = true })
end })]]
test("the menu opens beside Neovim's own autotrigger", autotrigger, function(editor)
  type_in_data(editor, 'part')
  editor:accept('part')
  editor:expect_text(Editor.text, '\n#51=PRODUCT%(')
end)

test('the menu opens after the server has been restarted', function(editor)
  type_in_data(editor, 'part')
  editor:expect_offered('part')
  editor:keys('<Esc>u')
  editor:lua('vim.lsp.enable("part21", false)')
  editor:expect('#vim.lsp.get_clients()', 0)
  editor:lua('vim.b.part21_status = nil vim.lsp.enable("part21")')
  editor:expect('vim.b.part21_status ~= nil', true)
  editor:go_to('|#50=')
  editor:keys('opart')
  editor:expect_offered('part')
end)

test('a half-typed header line is told what a header line looks like', function(editor)
  editor:open_checked('sample.stp', Editor.sample)
  editor:keys('5GoFILE_POP<Esc>')
  local message = '(vim.diagnostic.get(0, { lnum = 5 })[1] or {}).message or ""'
  editor:expect_text(message, 'header line such as FILE_')
end)

test('initials rank their entity first', function(editor)
  type_in_data(editor, '')
  for letter in ('prpc'):gmatch('.') do
    editor:keys(letter)
    editor:settle()
  end
  editor:expect('(' .. Editor.menu .. ')[1]', 'PRODUCT_RELATED_PRODUCT_CATEGORY')
end)

test('snippet: references list what fits, and other values stay out of the way', function(editor)
  insert_entity(editor, 'NEXT_ASSEMBLY_USAGE_OCCURRENCE')
  expect_no_syntax_error(editor)
  editor:expect(Editor.menu, {})
  editor:keys('2')
  tab(editor)
  editor:expect(Editor.menu, {})
  tab(editor)
  editor:expect(selection, '$')

  tab(editor)
  editor:expect_offered('#41')
  editor:expect_text(details .. '[1]', 'PRODUCT_DEFINITION')
  editor:accept('#40')
  tab(editor)
  editor:select('#41')
  tab(editor)
  editor:expect(selection, '$')
  editor:expect(Editor.line, "#51=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#40,#41,$);")

  tab(editor, '<S-Tab>')
  editor:expect_offered('#40')
  tab(editor, '<S-Tab>')
  editor:expect_offered('#41')
  editor:expect(Editor.line, "#51=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#40,#41,$);")
end)

test('snippet: typing replaces a listed reference', function(editor)
  insert_entity(editor, 'PRODUCT_DEFINITION')
  tab(editor)
  tab(editor)
  editor:expect_offered('#30')
  editor:keys('#30')
  tab(editor)
  editor:expect_offered('#4')
  tab(editor)
  editor:keys(' /* end */')
  editor:expect(Editor.line, "#51=PRODUCT_DEFINITION('',$,#30,#4); /* end */")
end)

test('snippet: a category name is listed at the first placeholder', function(editor)
  insert_entity(editor, 'PRODUCT_RELATED_PRODUCT_CATEGORY')
  editor:expect_offered('spare part')
  editor:expect_text(details .. '[1]', '%a')
  editor:accept('spare part')
  tab(editor)
  tab(editor)
  editor:accept('#12')
  editor:expect(Editor.line, "#51=PRODUCT_RELATED_PRODUCT_CATEGORY('spare part',$,(#12));")
end)

test('snippet: a comma keeps the listed reference, and lists the next', function(editor)
  insert_entity(editor, 'PRODUCT_RELATED_PRODUCT_CATEGORY')
  tab(editor)
  tab(editor)
  editor:expect_offered('#14')
  editor:keys(',')
  editor:accept('#12')
  editor:expect(Editor.line, "#51=PRODUCT_RELATED_PRODUCT_CATEGORY('',$,(#14,#12));")
end)

test('snippet: a reference is listed at the first placeholder', function(editor)
  insert_entity(editor, 'PRODUCT_DEFINITION_CONTEXT_ASSOCIATION')
  editor:accept('#40')
  editor:expect_text(Editor.line, '^#51=PRODUCT_DEFINITION_CONTEXT_ASSOCIATION%(#40,#4,#%d+%);$')
end)

test('snippet: an enumeration starts with a value, and lists the others', function(editor)
  insert_entity(editor, 'COORDINATED_UNIVERSAL_TIME_OFFSET')
  expect_no_syntax_error(editor)
  tab(editor)
  tab(editor)
  editor:accept('.BEHIND.')
  editor:expect_text(Editor.line, '_OFFSET%(%d,%$,%.BEHIND%.%);$')
end)

local function expect_only_crlf(editor)
  local bytes = editor:saved()
  assert(bytes:find('\r\n'), 'the file has no CRLF')
  assert(not bytes:gsub('\r\n', ''):find('[\r\n]'), vim.inspect(bytes))
end

test('CRLF: a snippet and a fix leave no stray CR', function(editor)
  type_in_data(editor, 'part', (Editor.sample:gsub('\n', '\r\n') .. '\r\n'))
  editor:accept('part')
  editor:expect_text(Editor.text, '#51=PRODUCT%(')
  editor:keys('<Esc>')
  expect_only_crlf(editor)

  editor:expect_checked()
  editor:go_to("'stan|dart'")
  editor:act('^Allow .* in this file')
  editor:expect_text(Editor.text, 'part21: allow')
  expect_only_crlf(editor)
end)

test('CRLF: a skeleton leaves no stray CR', function(editor)
  editor:open_checked('new.stp', '\r\n\r\n')
  editor:keys('ipdm')
  editor:accept('pdm skeleton')
  editor:expect_text(Editor.text, 'PDM_SCHEMA')
  expect_only_crlf(editor)
end)
