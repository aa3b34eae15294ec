-- Edits gate.exs as a person would, and writes what Neovim shows to seen.json.
local seen = {}

local function wait_for(what, test)
  assert(vim.wait(20000, test, 20), "Neovim never got " .. what)
end

local function marks()
  return vim.diagnostic.get(0)
end

local function ask(method)
  local _, reply = next(vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), 20000))
  return reply.result
end

local function session()
  vim.cmd("edit gate.exs")
  wait_for("a mark", function() return #marks() > 0 end)
  local mark = marks()[1]
  seen.marked = vim.fn.getline(mark.lnum + 1):sub(mark.col + 1, mark.end_col)

  vim.fn.search("trunc")
  seen.hover = ask("textDocument/hover").contents.value
  seen.completed = vim.tbl_map(function(item) return item.label end, ask("textDocument/completion"))

  vim.fn.search("amount")
  vim.lsp.buf.definition()
  wait_for("a definition", function() return vim.fn.line(".") == 2 end)
  seen.definition = vim.api.nvim_win_get_cursor(0)

  vim.cmd("%s/amuont/amount/")
  wait_for("its mark cleared", function() return #marks() == 0 end)
  seen.marks_after_fix = #marks()

  local published = false
  local publish = vim.lsp.handlers["textDocument/publishDiagnostics"]
  vim.lsp.handlers["textDocument/publishDiagnostics"] = function(problem, result, ...)
    published = published or result.uri:match("mix.exs$") ~= nil
    return publish(problem, result, ...)
  end
  vim.cmd("edit! mix.exs")
  wait_for("an answer on mix.exs", function() return published end)
  seen.marks_in_elixir = #marks()
end

local finished, problem = pcall(session)
vim.fn.writefile({ vim.json.encode(finished and seen or { problem = problem }) }, "seen.json")
vim.cmd("qall!")
