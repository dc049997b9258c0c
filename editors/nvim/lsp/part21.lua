---@type vim.lsp.Config
return {
  cmd = { 'part21', 'lsp' },
  filetypes = { 'part21' },
  root_markers = { 'part21.toml', '.git' },
  capabilities = {
    experimental = { part21Status = true, part21Questions = true, part21Extract = true },
    -- For :Part21Explain.
    textDocument = { publishDiagnostics = { codeDescriptionSupport = true } },
  },
  commands = {
    -- A code action that needs an answer.
    ['part21.ask'] = function(command, context)
      local operation = { command = command.arguments[1], fields = command.arguments[2] }
      require('part21.questions').perform(context.bufnr, { operation })
    end,
    ['part21.extractToFile'] = function(command, context)
      require('part21.extract').extract(context.bufnr, command.arguments[1])
    end,
  },
  handlers = {
    ['part21/status'] = function(_, status)
      require('part21.status').receive(status)
    end,
    ['$/progress'] = function(failure, params, context)
      vim.lsp.handlers['$/progress'](failure, params, context)
      require('part21.progress').receive(context.client_id, params)
    end,
    ['textDocument/publishDiagnostics'] = function(failure, params, context)
      vim.lsp.handlers['textDocument/publishDiagnostics'](failure, params, context)
      require('part21.workspace').drop_copies(params.uri)
    end,
    ['window/showDocument'] = function(...)
      return require('part21.explain').show_document(...)
    end,
  },
}
