-- Schemas and rules that are not loaded, and their download from the tests' own mirror.
local test = ...
local Editor = require('editor')
local mirror = require('mirror')
local shared = require('shared')

test('download: :checkhealth names the command, which brings the rules', function(editor)
  mirror.files['pdm_schema_12.exp'] = shared.read('schemas/pdm12.exp')
  if not next(mirror.files) then
    return '../shared is absent'
  end
  editor:open_checked('sample.stp', Editor.sample)
  editor:lua('vim.cmd("checkhealth part21")')
  local report = editor:expect_text(Editor.text, 'WARNING sample.stp: the rules .- not loaded')
  assert(#mirror.requests == 0, 'something was downloaded unasked')

  editor:keys(report:match('`(:Part21FetchSchema %S+)`') .. '<CR>')
  editor:expect('vim.fn.getbufvar("sample.stp", "part21_status").rules', true)
  assert(#mirror.requests == 1, vim.inspect(mirror.requests))
  editor:lua('vim.cmd("checkhealth part21")')
  report = editor:expect_text(Editor.text, 'EXPRESS rules checked')
  assert(not report:find('WARNING'), report)

  editor:keys(':Part21FetchSchema<CR>')
  editor:expect_text(Editor.messages, 'nothing to download')
end)

test('download: a wrong file is refused, and a stalled one can be cancelled', function(editor)
  mirror.files['pdm_schema_12.exp'] = 'SCHEMA pdm_schema; END_SCHEMA;'
  editor:open_checked('sample.stp', Editor.sample)
  editor:keys(':Part21FetchSchema<CR>')
  editor:expect_text(Editor.messages, 'part21: .*checksum')

  mirror.stalls = true
  editor:catch_echoes()
  editor:keys(':Part21FetchSchema<CR>')
  editor:expect_text(Editor.echoes, ':Part21Cancel')
  editor:keys(':Part21Cancel<CR>')
  editor:expect_text(Editor.messages, 'part21: .*ancelled')
  editor:expect('vim.b.part21_status.rules', false)
end)

test('download: an unknown schema offers it as a quick fix', function(editor)
  editor:open_checked('path.stpnc', Editor.sample_with('PDM_SCHEMA {1.2}', 'INTEGRATED_CNC_SCHEMA'))
  editor:go_to('INTEGRATED|_CNC')
  editor:act('ownload')
  editor:expect_text(Editor.messages, '404')
  assert(mirror.requests[1]:find('ap238'), vim.inspect(mirror.requests))
end)
