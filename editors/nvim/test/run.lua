-- Runs every *_test.lua beside this file: nvim --clean -l run.lua [PATTERN]
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path
local Editor = require('editor')
local mirror = require('mirror')

mirror.start()

local counts = { passed = 0, failed = 0, skipped = 0 }

local function report(outcome, name, detail)
  counts[outcome] = counts[outcome] + 1
  io.stdout:write(('%-8s%s%s\n'):format(outcome, name, detail and '\n        ' .. detail or ''))
  io.stdout:flush()

  if outcome == 'skipped' and vim.env.PART21_SKIP_LOG then
    vim.fn.writefile({ 'neovim ' .. name }, vim.env.PART21_SKIP_LOG, 'a')
  end
end

-- `body` gets a fresh editor, and returns a reason if it skips.
local function test(name, config, body)
  if not body then
    config, body = nil, config
  end
  if arg[1] and not name:find(arg[1]) then
    return
  end
  local editor = Editor.start(config)
  local passed, detail = xpcall(body, debug.traceback, editor)
  editor:stop()
  mirror.reset()
  report(not passed and 'failed' or detail and 'skipped' or 'passed', name, detail)
end

for name in vim.fs.dir(here) do
  if name:find('_test%.lua$') then
    assert(loadfile(here .. '/' .. name))(test)
  end
end

io.stdout:write(
  ('neovim: %d passed, %d failed, %d skipped\n'):format(
    counts.passed,
    counts.failed,
    counts.skipped
  )
)
os.exit(counts.failed == 0 and counts.passed > 0 and 0 or 1, true)
