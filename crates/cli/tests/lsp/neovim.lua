-- Edits files with the keys that the manual sets up. Any error leaves Neovim to quit with a failure.

local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "tx", false)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

local function await(what, condition)
  assert(vim.wait(120000, condition, 10), "waited in vain for " .. what .. " in:\n" .. text())
end

local function await_text(piece)
  await(piece, function() return text():find(piece, 1, true) ~= nil end)
end

local function await_diagnostics(count)
  await(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
  return vim.diagnostic.get(0)[1]
end

local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
  return await_diagnostics(1)
end

vim.ui.select = function(items, _, choose) choose(items[1]) end
vim.ui.input = function(_, answer) answer("word") end

for name, line in pairs({
  ["a.calc"] = "(+ 1 2",
  ["a.dsl"] = "f(n) { retrun n }",
  ["a.nx"] = "print true;",
  ["a.lama"] = "define main : () = print_itn 1",
  ["a.cmp"] = "define mian : int = 0",
}) do
  vim.api.nvim_win_set_cursor(0, { 1, open(name, { line }).col })
  press("gra")
  await_diagnostics(0)
  vim.cmd("write")
end

local last_line = 'echo "😀"+twcie(w);\r'
local slip = open("greeting.fnc", { "function twice(text) return text+text;\r", 'w="é😀";\r', last_line })
assert(last_line:sub(slip.col + 1, slip.end_col) == "twcie", vim.inspect(slip))

press("Gftgra")
await_text("twice(w)")
await_diagnostics(0)

press("G0ftgd")
await("the definition", function() return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 1, 9 }) end)

press("K")
await("the hover", function() return #vim.api.nvim_list_wins() == 2 end)
local hover = vim.api.nvim_list_wins()[2]
assert(text(vim.api.nvim_win_get_buf(hover)):find("function twice(text: string): string", 1, true))
vim.api.nvim_win_close(hover, true)

press("2G0grn")
await_text("twice(word)")

press("G0f(lcwwo<Esc>")
await("the half-typed name", function() return #vim.diagnostic.get(0) == 1 end)
vim.defer_fn(function()
  await_text("twice(word)")
  vim.api.nvim_input("<Esc>")
end, 0)
vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes("a<C-X><C-O>", true, false, true), "tx!", false)
await_diagnostics(0)

press("grf")
await_text("text + text")
vim.cmd("write")

press("2G0grr")
await("the references", function() return #vim.fn.getqflist() == 2 end)
vim.cmd("cclose")
press("gO")
await("the symbols", function() return vim.bo.buftype == "quickfix" end)
assert(text():find("[Function] twice", 1, true), text())

local clients = vim.lsp.get_clients or vim.lsp.get_active_clients
local server = clients()[1]
if vim.fn.has("nvim-0.11") == 1 then server:stop() else server.stop() end
await("the server to stop", function() return vim.lsp.get_client_by_id(server.id) == nil end)
vim.cmd("close")
vim.fn.writefile({ "echo missing;" }, "again.fnc")
vim.cmd("edit again.fnc")
await_diagnostics(1)
vim.cmd("edit greeting.fnc")
vim.cmd("edit")
press("Goecho missing;<Esc>")
await_diagnostics(1)

vim.cmd("qall!")
