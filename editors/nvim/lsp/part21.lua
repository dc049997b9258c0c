---@type vim.lsp.Config
return {
  cmd = { 'part21', 'lsp' },
  filetypes = { 'part21' },
  root_markers = { 'part21.toml', '.git' },
  capabilities = {
    experimental = { part21Status = true },
    -- For :Part21Explain.
    textDocument = { publishDiagnostics = { codeDescriptionSupport = true } },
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
