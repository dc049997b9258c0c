---@type vim.lsp.Config
return {
  cmd = { 'part21', 'lsp' },
  filetypes = { 'part21' },
  root_markers = { 'part21.toml', '.git' },
  capabilities = {
    experimental = { part21Status = true, part21Questions = true },
    -- For :Part21Explain.
    textDocument = { publishDiagnostics = { codeDescriptionSupport = true } },
  },
  commands = {
    -- A code action that needs an answer.
    ['part21.ask'] = function(command, context)
      local operation = { command = command.arguments[1], fields = command.arguments[2] }
      require('part21.questions').perform(context.bufnr, { operation })
    end,
  },
  handlers = {
    ['part21/status'] = function(_, status)
      require('part21.status').receive(status)
    end,
    ['window/showDocument'] = function(...)
      return require('part21.explain').show_document(...)
    end,
  },
}
