---Tells Part 21 files and EXPRESS schemas by their content.
local M = {}

---The start of the buffer in upper case. A whole export can be one line, so lines are cut short.
---@param buffer integer?
---@return string
local function head(buffer)
  if not buffer or not vim.api.nvim_buf_is_loaded(buffer) then
    return ''
  end
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, 100, false)
  for index, line in ipairs(lines) do
    lines[index] = line:sub(1, 1000)
  end
  -- Neovim shows UTF-16 without a byte order mark as text full of NULs.
  return (table.concat(lines, '\n'):gsub('%z', ''):gsub('^\239\187\191', ''):upper())
end

---@param text string
---@return string
local function without_comments(text)
  return (text:gsub('/%*.-%*/', ''):gsub('/%*.*', ''))
end

---`.stp` also belongs to stored procedures. An empty file is taken for Part 21, where the server
---offers a skeleton.
---@param buffer integer?
---@return 'part21'|'stp'
function M.of_stp(buffer)
  local text = head(buffer)
  local code = '\n' .. without_comments(text)
  local is_part21 = not text:find('%S')
    or text:find('/%*%s*PART21:')
    or code:find('\n%s*ISO%-10303%-21')
    or code:find('\n%s*HEADER%s*;')
    or code:find('\n%s*#%d+%s*=')
  return is_part21 and 'part21' or 'stp'
end

---`.exp` also belongs to Expect scripts, none of which starts with an EXPRESS remark or `SCHEMA`.
---@param buffer integer?
---@return 'express'?
function M.of_exp(buffer)
  local text = head(buffer)
  if text:find('^%s*%(%*') or text:find('^%s*%-%-') or text:find('^%s*SCHEMA%s+%a') then
    return 'express'
  end
  return nil
end

---@param buffer integer?
---@return 'part21'?
function M.of_unknown(buffer)
  return without_comments(head(buffer)):find('^%s*ISO%-10303%-21%s*;') and 'part21' or nil
end

return M
