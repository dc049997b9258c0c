---Puts a whole text into a buffer.
local M = {}

---Sets the buffer's line ends so that writing it gives the text back.
---@param buffer integer
---@param text string In UTF-8.
function M.put(buffer, text)
  local has_only_crlf = text:find('\r\n', 1, true) and not text:find('[^\r]\n')
  local lines = vim.split(text, has_only_crlf and '\r\n' or '\n', { plain = true })
  local ends_in_break = #lines > 1 and lines[#lines] == ''
  if ends_in_break then
    table.remove(lines)
  end

  vim.bo[buffer].fileencoding = 'utf-8'
  vim.bo[buffer].fileformat = has_only_crlf and 'dos' or 'unix'
  vim.bo[buffer].endofline = ends_in_break
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
end

return M
