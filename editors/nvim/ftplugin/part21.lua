if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = '/* %s */'
vim.bo.comments = 's1:/*,mb:*,ex:*/'
-- `#12` is one word, for `*`, `w` and completion.
vim.opt_local.iskeyword:append('#')

vim.b.undo_ftplugin = 'setlocal commentstring< comments< iskeyword< completeopt<'
  .. ' | execute "autocmd! part21_buffer * <buffer>"'

if vim.fn.maparg('gK', 'n') == '' then
  vim.keymap.set(
    'n',
    'gK',
    '<Cmd>Part21Explain<CR>',
    { buffer = true, desc = 'Explain the finding' }
  )
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. ' | execute "silent! nunmap <buffer> gK"'
end

local group = vim.api.nvim_create_augroup('part21_buffer', { clear = false })

vim.api.nvim_create_autocmd('InsertEnter', {
  group = group,
  buffer = 0,
  desc = 'Let completions expand their snippets',
  -- Scheduled, so that a completion plugin that loads on this event is seen.
  callback = vim.schedule_wrap(function()
    require('part21.menu').prepare()
  end),
})

vim.api.nvim_create_autocmd('LspDetach', {
  group = group,
  buffer = 0,
  desc = 'Stop asking a server that has gone',
  callback = function(event)
    require('part21.menu').forget(event.data.client_id, event.buf)
  end,
})

vim.api.nvim_create_autocmd('InsertCharPre', {
  group = group,
  buffer = 0,
  desc = 'Complete as one types',
  callback = function()
    require('part21.placeholder').typed()
    require('part21.menu').typed()
  end,
})

vim.api.nvim_create_autocmd({ 'CursorMoved', 'CursorMovedI', 'ModeChanged' }, {
  group = group,
  buffer = 0,
  desc = "List what fits a snippet's placeholder",
  -- Scheduled, since Neovim selects a placeholder in several steps.
  callback = vim.schedule_wrap(function()
    require('part21.placeholder').moved()
  end),
})
