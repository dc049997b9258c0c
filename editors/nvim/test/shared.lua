-- The folder `shared` beside the checkout, under the rules of test-support/src/shared.rs.
local Editor = require('editor')

local folder = Editor.root .. '/../shared/'

local shared = {}

-- The bytes of a file, or nothing if the test is to be skipped.
function shared.read(name)
  if vim.fn.isdirectory(folder .. 'schemas') == 0 then
    local is_required = vim.env.PART21_REQUIRE_SHARED == '1'
    assert(not is_required, '../shared is absent, and PART21_REQUIRE_SHARED=1 asks for it')
    return nil
  end

  return Editor.bytes(folder .. name)
end

return shared
