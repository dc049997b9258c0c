if vim.g.loaded_part21 then
  return
end
vim.g.loaded_part21 = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('part21 needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command('Part21Products', function(command)
  require('part21.products').open(command.smods)
end, { bar = true, desc = 'Show the product structure of the STEP file' })

vim.api.nvim_create_user_command('Part21Categories', function(command)
  require('part21.categories').open(command.smods)
end, { bar = true, desc = 'Show the product categories of the STEP file' })

vim.api.nvim_create_user_command('Part21Explain', function()
  require('part21.explain').show()
end, { bar = true, desc = 'Explain the finding under the cursor' })

vim.api.nvim_create_user_command('Part21Extract', function(command)
  require('part21.extract').command(command)
end, {
  bar = true,
  range = true,
  nargs = '*',
  complete = function()
    return { 'anonymize' }
  end,
  desc = 'Extract the product or instance to a new file',
})

vim.api.nvim_create_user_command('Part21FetchSchema', function(command)
  require('part21.schema_download').fetch(command.fargs)
end, {
  bar = true,
  nargs = '*',
  complete = function()
    return require('part21.schema_download').wanted()
  end,
  desc = "Download the STEP file's schema, with its rules",
})

vim.api.nvim_create_user_command('Part21CheckWorkspace', function(command)
  require('part21.workspace').check(vim.tbl_map(vim.fs.normalize, command.fargs))
end, { bar = true, nargs = '*', complete = 'dir', desc = 'Check all STEP files in a folder' })

vim.api.nvim_create_user_command('Part21ClearWorkspace', function()
  require('part21.workspace').clear()
end, { bar = true, desc = 'Forget the STEP files that are not open' })

vim.api.nvim_create_user_command('Part21Cancel', function()
  require('part21.progress').cancel()
end, { bar = true, desc = 'Cancel the check of a workspace, or a download' })

local group = vim.api.nvim_create_augroup('part21', {})

---Calls a function of `part21.archive` for the names of STEP files with these endings.
---@param event string
---@param endings string[]
---@param step string
local function on_step_files(event, endings, step)
  local patterns = {}
  for _, ending in ipairs(endings) do
    -- `\\c` ignores the letter case: `.stpZ` and `.STP` are both common.
    table.insert(patterns, '*.{stp,step,p21,stpnc,ifc,spf}\\c' .. ending)
  end

  vim.api.nvim_create_autocmd(event, {
    group = group,
    pattern = patterns,
    nested = true,
    desc = 'Show the text of a compressed STEP file',
    callback = function(args)
      require('part21.archive')[step](args.buf)
    end,
  })
end

on_step_files('BufReadPost', { '', 'z', 'zip', '.zip' }, 'after_reading')
on_step_files('BufReadCmd', { '.gz' }, 'in_place_of_reading')
on_step_files('BufWinEnter', { '.zip' }, 'after_listing')

vim.api.nvim_create_autocmd('LspRequest', {
  group = group,
  desc = 'Note the line that a completion is asked for',
  callback = function(event)
    local request = event.data.request
    if
      request.type == 'pending'
      and request.method == 'textDocument/completion'
      and vim.bo.filetype == 'part21'
    then
      require('part21.completion').requested()
    end
  end,
})

-- Made at start-up, so that it runs before vim.lsp.completion expands a snippet.
vim.api.nvim_create_autocmd('CompleteDone', {
  group = group,
  desc = 'Apply the whole edit of a completion',
  callback = function()
    if vim.bo.filetype == 'part21' then
      require('part21.completion').done()
    end
  end,
})

if vim.g.part21_autostart == false or vim.g.part21_autostart == 0 then
  return
end

vim.lsp.enable('part21')

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = 'part21',
  once = true,
  desc = 'Say when the server is missing, which Neovim only writes to its log',
  callback = function()
    local program = require('part21.server').program()
    if program and vim.fn.executable(program) == 0 then
      local message = ('part21: cannot start the server, as "%s" was not found.'):format(program)
        .. ' See :checkhealth part21'
      vim.schedule(function()
        vim.notify(message, vim.log.levels.WARN)
      end)
    end
  end,
})
