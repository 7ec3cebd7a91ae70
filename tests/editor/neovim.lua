-- Neovim's part of clients.test.mjs.
local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), 'there never came ' .. what)
end

local function write_marks(count)
  wait_for(count .. ' diagnostics', function() return #vim.diagnostic.get(0) == count end)
  local marks = vim.tbl_map(function(mark)
    return vim.fn.getline(mark.lnum + 1):sub(mark.col + 1, mark.end_col)
  end, vim.diagnostic.get(0))
  table.sort(marks)
  vim.fn.writefile({ table.concat(marks, ' ') }, 'marks', 'a')
end

local ok, failure = pcall(function()
  write_marks(2)
  vim.fn.writefile({ 'a' }, 'picture.txt')
  write_marks(1)
  vim.cmd('hide edit chart.mmd')
  write_marks(1)
  local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1].id
  vim.lsp.stop_client(client)
  wait_for('the end of the server', function() return vim.fn.getfsize('status') > 0 end)
end)
if not ok then print(failure) end
vim.cmd(ok and 'qall!' or 'cquit')
