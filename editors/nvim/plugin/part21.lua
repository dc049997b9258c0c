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

local group = vim.api.nvim_create_augroup('part21', {})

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
