---:checkhealth part21
local M = {}

local server = require('part21.server')

local advice = {
  'Run `cargo install --locked --path server` in a checkout of part21.',
  "Or name the program: vim.lsp.config('part21', { cmd = { '/path/to/part21', 'lsp' } })",
}

local function check_program()
  local program = server.program()
  if not program then
    return vim.health.info('The server is started by a function of yours')
  end
  local path = vim.fn.exepath(program)
  if path == '' then
    return vim.health.error(('"%s" was not found'):format(program), advice)
  end
  local ran, result = pcall(function()
    return vim.system({ path, '--version' }, { text = true }):wait(30000)
  end)
  if not ran or result.code ~= 0 then
    vim.health.error(('%s does not run: %s'):format(path, ran and result.stderr or result), advice)
  elseif not vim.startswith(result.stdout, 'part21 ') then
    vim.health.error(path .. ' is not the part21 program', advice)
  else
    vim.health.ok(('%s (%s)'):format(vim.trim(result.stdout), path))
  end
end

---@param name string
---@param status part21.Status
local function offer_download(name, status)
  if type(status.fetch) ~= 'string' then
    return
  end
  -- With rules, another edition stands in for the file's own.
  local has_schema = type(status.schema) == 'string' and not status.approximate and not status.rules
  local missing = has_schema and 'the rules of its schema are' or 'its own schema is'
  vim.health.warn(
    ('%s: %s not loaded'):format(name, missing),
    ('Run `:Part21FetchSchema %s` to download and keep it.'):format(status.fetch)
  )
end

---@param buffer integer
local function check_buffer(buffer)
  local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':~:.')
  ---@type part21.Status?
  local status = vim.b[buffer].part21_status
  if not server.client(buffer) then
    vim.health.warn(name .. ': the server is not attached', {
      "With vim.g.part21_autostart off, call vim.lsp.enable('part21').",
      'The log is ' .. vim.lsp.log.get_filename(),
    })
  elseif status then
    local label = require('part21.status').label(buffer)
    local rules = status.rules and 'checked'
      or 'not checked (they need the .exp file of the schema)'
    vim.health.ok(
      ('%s: %s, %d instances, EXPRESS rules %s'):format(name, label, status.instances, rules)
    )
    offer_download(name, status)
  else
    vim.health.info(name .. ': being checked')
  end
end

function M.check()
  vim.health.start('Server')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('part21 needs Neovim 0.11 or later')
  end
  check_program()

  vim.health.start('Open files')
  local buffers = vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == 'part21'
  end, vim.api.nvim_list_bufs())
  if #buffers == 0 then
    vim.health.info('No STEP file is open')
  end
  vim.iter(buffers):each(check_buffer)
end

return M
