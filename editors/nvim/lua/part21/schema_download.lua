---:Part21FetchSchema
local M = {}

local questions = require('part21.questions')
local server = require('part21.server')

---What could be downloaded for the current file, or else for all that are open.
---@return string[]
function M.wanted()
  local buffers = vim.bo.filetype == 'part21' and { 0 } or vim.api.nvim_list_bufs()
  local names = {} ---@type string[]
  for _, buffer in ipairs(buffers) do
    local name = vim.tbl_get(vim.b[buffer], 'part21_status', 'fetch')
    if type(name) == 'string' and not vim.list_contains(names, name) then
      table.insert(names, name)
    end
  end
  return names
end

---@param names string[] If there are none, those that are wanted.
function M.fetch(names)
  names = #names > 0 and names or M.wanted()
  if #names == 0 then
    return questions.tell('There is nothing to download here. See :checkhealth part21')
  end

  local client = server.client(0)
    or vim.lsp.get_clients({ name = 'part21' })[1]
    or server.start(vim.fn.getcwd())
  if not client then
    return
  end

  for _, name in ipairs(names) do
    questions.run(client, 'part21.fetchSchema', { name = name }, function(result)
      questions.tell(result.done)
    end)
  end
end

return M
