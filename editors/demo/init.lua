-- The whole configuration of the Neovim that `editors/try` opens.

local editors = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))
local plugin = vim.fs.joinpath(editors, 'nvim')
vim.opt.runtimepath:prepend(plugin)
-- A read-only checkout only loses :help part21.
pcall(vim.cmd.helptags, vim.fn.fnameescape(vim.fs.joinpath(plugin, 'doc')))

vim.o.number = true
vim.o.signcolumn = 'yes'
vim.o.winborder = 'rounded'
vim.o.statusline = " %t %m%=%{v:lua.require'part21.status'.label()}  %l:%c "
vim.o.showtabline = 2
vim.o.tabline = ' ]d next finding   gK explain it   gra fix it   K hover   CTRL-] definition'
  .. '   :Part21Categories   :help part21   :qa! quit'
vim.diagnostic.config({ virtual_text = true, severity_sort = true, jump = { float = true } })

vim.lsp.config('part21', { cmd = { vim.env.PART21_SERVER, 'lsp' } })
