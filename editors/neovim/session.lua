-- A session with `tombac lsp` in headless Neovim: open, break, complete, rename, run. It keeps to what Neovim 0.7 has.
-- scripts/check-editors.sh runs it.

local function wait(what, is_done)
  assert(vim.wait(30000, is_done, 10), "timed out waiting for " .. what)
end

local function equal(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

local function ask(method, params)
  local responses = assert(vim.lsp.buf_request_sync(0, method, params, 30000))
  local _, response = next(responses)
  return assert(response.result, method .. ": " .. vim.inspect(response))
end

local function codes()
  return vim.tbl_map(function(diagnostic)
    return diagnostic.code or diagnostic.user_data.lsp.code
  end, vim.diagnostic.get(0))
end

local function wait_for_codes(expected)
  wait("the diagnostics " .. vim.inspect(expected), function()
    return vim.deep_equal(codes(), expected)
  end)
end

local function set_line(number, text)
  vim.api.nvim_buf_set_lines(0, number - 1, number, true, { text })
end

local function lens_title()
  return ask("textDocument/codeLens", { textDocument = vim.lsp.util.make_text_document_params() })[1].command.title
end

local function session()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "sig Tür { leadsTo: set Tür }" }, folder .. "/doors.als")
  vim.fn.writefile({ "open doors", "fact { some Door }", "check NoLoop { no t: Tür | t in t.leadsTo }" }, folder .. "/main.als")

  -- Open.
  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/main.als"))
  local status
  local client = vim.lsp.start_client({
    name = "tombac",
    cmd = { assert(os.getenv("TOMBAC")), "lsp" },
    root_dir = folder,
    on_exit = function(code)
      status = code
    end,
  })
  vim.lsp.buf_attach_client(0, client)
  wait_for_codes({ "unknown-name" })
  equal(vim.diagnostic.get(0)[1].col, #"fact { some ")

  -- Break.
  local broken = "/* 😀 */ fact { all t: Tür | some t. }"
  set_line(2, broken)
  wait_for_codes({ "syntax" })
  equal(vim.diagnostic.get(0)[1].col, #broken - 1)

  -- Complete.
  vim.api.nvim_win_set_cursor(0, { 2, #broken - 2 })
  local item = ask("textDocument/completion", vim.lsp.util.make_position_params(0, "utf-16"))[1]
  vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
  equal(vim.fn.getline(2), "/* 😀 */ fact { all t: Tür | some t.leadsTo }")
  wait_for_codes({})

  -- Rename, also in a file that is not open.
  vim.api.nvim_win_set_cursor(0, { 2, #broken })
  vim.lsp.buf.rename("öffnet")
  wait("the renaming", function()
    return vim.fn.getline(3) == "check NoLoop { no t: Tür | t in t.öffnet }"
  end)
  local doors = vim.fn.bufnr(folder .. "/doors.als")
  equal(vim.api.nvim_buf_get_lines(doors, 0, -1, true), { "sig Tür { öffnet: set Tür }" })
  vim.lsp.buf_attach_client(doors, client)

  -- Run. Neither buffer has been saved.
  equal(lens_title(), "Check")
  local lens = ask("textDocument/codeLens", { textDocument = vim.lsp.util.make_text_document_params() })[1]
  vim.lsp.buf.execute_command(lens.command)
  wait_for_codes({ "verdict" })
  equal(lens_title(), "✗ Found a counterexample.")

  vim.lsp.stop_client(client)
  wait("the server to end", function()
    return status ~= nil
  end)
  equal(status, 0)
end

local passed, problem = xpcall(session, debug.traceback)
io.stderr:write(passed and "The session in Neovim passed\n" or problem .. "\n")
vim.cmd(passed and "qall!" or "cquit")
