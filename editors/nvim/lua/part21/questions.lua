---Runs the server's commands, and asks the user for whatever the server says is missing.
local M = {}

local server = require('part21.server')

---@class part21.Operation
---@field command string
---@field fields table<string, any> Those that are known. The server asks for the others.

---@class part21.Choice
---@field label string
---@field detail string?
---@field value any

---@class part21.Question
---@field field string
---@field prompt string
---@field choices part21.Choice[]
---@field allowsText boolean
---@field default string?

---`vim.ui.select()` takes no text, so this choice leads on to `vim.ui.input()`.
---@type part21.Choice
local other = { label = 'Type another…' }

---A decoded name can hold line breaks and other control characters.
---@param text string
---@return string
local function on_one_line(text)
  return (text:gsub('%c', ' '))
end

---@param message string
---@param level integer?
function M.tell(message, level)
  vim.notify('part21: ' .. on_one_line(message), level)
end

---@param message string
function M.refuse(message)
  M.tell(message, vim.log.levels.WARN)
end

---Runs a command that has no questions, and shows a refusal.
---@param client vim.lsp.Client
---@param command string
---@param argument table?
---@param on_result fun(result: any)
---@param buffer integer? Its latest changes are sent first.
function M.run(client, command, argument, on_result, buffer)
  local params = { command = command, arguments = { argument } }
  client:request('workspace/executeCommand', params, function(err, result)
    if err then
      return M.refuse(err.message)
    end
    on_result(result)
  end, buffer)
end

---Says so if it is not.
---@param buffer integer
---@return boolean
function M.is_changeable(buffer)
  if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].modifiable then
    return true
  end
  M.refuse("The file's buffer is closed, or not 'modifiable'.")
  return false
end

---@param question part21.Question
---@return string
local function prompt_of(question)
  local prompt = on_one_line(question.prompt)
  return prompt:find('[?:]$') and prompt or prompt .. ':'
end

---@param question part21.Question
---@param answer fun(value: any) Not called if the user cancels.
local function ask_for_text(question, answer)
  vim.ui.input({ prompt = prompt_of(question) .. ' ', default = question.default }, function(text)
    if text then
      answer(text)
    end
  end)
end

---@param choice part21.Choice
---@return string
local function format_choice(choice)
  if not choice.detail or choice.detail == '' then
    return on_one_line(choice.label)
  end
  return on_one_line(choice.label .. ' · ' .. choice.detail)
end

---@param question part21.Question
---@param answer fun(value: any) Not called if the user cancels.
local function ask(question, answer)
  if #question.choices == 0 then
    return ask_for_text(question, answer)
  end

  local choices = vim.list_slice(question.choices)
  if question.allowsText then
    table.insert(choices, other)
  end

  local options = { prompt = prompt_of(question), format_item = format_choice, kind = 'part21' }
  vim.ui.select(choices, options, function(choice, index)
    if not choice then
      return
    end
    if index > #question.choices then
      return ask_for_text(question, answer)
    end
    -- Neovim reads a JSON null as nothing.
    answer(choice.value == nil and vim.NIL or choice.value)
  end)
end

---Neovim ends an undo step at a typed key, but only in the current buffer.
---@param buffer integer
local function end_undo_step(buffer)
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd('let &l:undolevels = &l:undolevels')
  end)
end

---Adds to `answers` until the server has all that it needs.
---@param buffer integer
---@param operation part21.Operation
---@param answers table<string, any>
---@param on_done fun(report: string) Not called if the user cancels or the server refuses.
local function complete(buffer, operation, answers, on_done)
  local client = server.client(buffer)
  if not client then
    return M.refuse('The server is not attached.')
  end
  local version = server.version(buffer)

  ---@param result { question: part21.Question?, done: string? }
  local function receive(result)
    if not result.question then
      return on_done(result.done)
    end

    ask(result.question, function(value)
      -- After an edit, such as renumbering, an id can stand for another instance.
      if server.version(buffer) ~= version then
        return M.refuse('The file changed meanwhile, so nothing was done. Try again.')
      end
      answers[result.question.field] = value
      complete(buffer, operation, answers, on_done)
    end)
  end

  local document = { uri = vim.uri_from_bufnr(buffer) }
  local argument = vim.tbl_extend('force', operation.fields, answers, document)
  M.run(client, operation.command, argument, receive, buffer)
end

---Runs them in turn, as one undo step, until one is cancelled or refused. An answer serves the
---later ones too.
---@param buffer integer
---@param operations part21.Operation[]
---@param on_change fun()? Called after each one that is done.
function M.perform(buffer, operations, on_change)
  if not M.is_changeable(buffer) then
    return
  end
  local answers = {}

  ---@param index integer
  local function run(index)
    if not operations[index] then
      return
    end
    complete(buffer, operations[index], answers, function(report)
      -- What a prompt left on the screen would make the message wait for Enter.
      vim.cmd.redraw()
      M.tell(report)
      if on_change then
        on_change()
      end
      run(index + 1)
    end)
  end

  end_undo_step(buffer)
  run(1)
end

return M
