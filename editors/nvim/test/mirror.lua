-- Stands in for the site that schemas are downloaded from, on loopback. Every editor of the tests
-- is given its address and no proxy, so none can reach the real site.
local mirror = {}

local connections = {}

-- `mirror.files` holds texts by file name, and `mirror.requests` the paths that were asked for.
-- With `mirror.stalls`, no answer comes.
function mirror.reset()
  mirror.files, mirror.requests, mirror.stalls = {}, {}, false
  for _, connection in ipairs(connections) do
    connection:close()
  end
  connections = {}
end

local function answer(connection, path)
  table.insert(mirror.requests, path)
  if mirror.stalls then
    return
  end
  local body = mirror.files[path:match('[^/]*$')]
  local head = 'HTTP/1.1 %s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n'
  connection:write(head:format(body and '200 OK' or '404 Not Found', #(body or '')) .. (body or ''))
end

function mirror.start()
  mirror.reset()
  local listener = assert(vim.uv.new_tcp())
  assert(listener:bind('127.0.0.1', 0))
  listener:listen(16, function()
    local connection, request = assert(vim.uv.new_tcp()), ''
    listener:accept(connection)
    table.insert(connections, connection)
    connection:read_start(function(_, chunk)
      request = request .. (chunk or '')
      if chunk and request:find('\r\n\r\n') then
        answer(connection, request:match('^%u+ (%S+)'))
      end
    end)
  end)

  for name in pairs(vim.fn.environ()) do
    if name:lower():find('_proxy$') then
      vim.env[name] = nil
    end
  end
  vim.env.PART21_SCHEMA_MIRROR = 'http://127.0.0.1:' .. listener:getsockname().port
end

return mirror
