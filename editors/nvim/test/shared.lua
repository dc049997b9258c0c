-- The folder `shared` beside the checkout, under the rules of test-support/src/shared.rs.
local folder = require('editor').root .. '/../shared/'

local shared = {}

-- The bytes of a file, or nothing if the test is to be skipped.
function shared.read(name)
  if vim.fn.isdirectory(folder .. 'schemas') == 0 then
    local is_required = vim.env.PART21_REQUIRE_SHARED == '1'
    assert(not is_required, '../shared is absent, and PART21_REQUIRE_SHARED=1 asks for it')
    return nil
  end

  local file = assert(io.open(folder .. name, 'rb'))
  local bytes = file:read('*a')
  file:close()
  return bytes
end

return shared
