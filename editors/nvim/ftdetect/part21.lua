---A file name pattern for an extension in any letter case: exporters often write `.STP`.
---@param extension string
---@return string
local function any_case(extension)
  return '.*%.'
    .. extension:gsub('%a', function(letter)
      return '[' .. letter .. letter:upper() .. ']'
    end)
end

---@param _ string
---@param buffer integer?
---@return string
local function stp(_, buffer)
  return require('part21.filetype').of_stp(buffer)
end

---@param _ string
---@param buffer integer?
---@return string?
local function exp(_, buffer)
  return require('part21.filetype').of_exp(buffer)
end

vim.filetype.add({
  pattern = {
    [any_case('stp')] = stp,
    [any_case('stpz')] = 'part21',
    [any_case('ifczip')] = 'part21',
    [any_case('step')] = 'part21',
    [any_case('stpnc')] = 'part21',
    [any_case('p21')] = 'part21',
    [any_case('ifc')] = 'part21',
    [any_case('exp')] = exp,
    -- Not '.*': patterns are keys, and other plugins take that one.
    ['..*'] = {
      function(_, buffer)
        return require('part21.filetype').of_unknown(buffer)
      end,
      { priority = -math.huge },
    },
  },
})
