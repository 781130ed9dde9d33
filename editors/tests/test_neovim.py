"""Edits the 2025 exhibit in Neovim, set up by the manual's own rows. The figures are that filing's."""

import json
import os
import subprocess
from pathlib import Path

PROGRAM = Path(os.environ["TIEOUT"])
MANUAL = Path(__file__).parents[2] / "docs" / "editor.md"

# Neovim counts columns in bytes, so the slip's text is right only if both sides agree on UTF-16.
TYPING = r"""
local function wait_for(find)
  local found
  assert(vim.wait(60000, function() found = find() return found ~= nil end), "no answer")
  return found
end
local function row_of(text) return vim.fn.search([[\V]] .. text, "w") - 1 end

vim.cmd.edit("2025/exhibit.yaml")
local row = row_of("(8) = (6) * (7)")
local range = { start = { line = row, character = 0 }, ["end"] = { line = row + 1, character = 0 } }
local hint = wait_for(function() return vim.lsp.inlay_hint.get({ bufnr = 0, range = range })[1] end)

vim.cmd([[%s/As a percentage, formula: residual_percent = (8)/𝄞, formula: x = rate_chnge/]])
local slip = wait_for(function() return vim.diagnostic.get(0)[1] end)
local underlined = vim.api.nvim_buf_get_text(0, slip.lnum, slip.col, slip.end_lnum, slip.end_col, {})[1]
vim.api.nvim_win_set_cursor(0, { slip.lnum + 1, slip.col })
vim.lsp.buf.code_action({ apply = true })
local mended = wait_for(function() return vim.api.nvim_get_current_line():match("x = rate_change") end)
io.write(vim.json.encode({ hint.inlay_hint.label, underlined, mended }))
"""


def test_a_figure_is_shown_and_a_slip_is_mended(tmp_path: Path) -> None:
    subprocess.run([PROGRAM, "examples", tmp_path / "filings"], check=True, capture_output=True)
    (tmp_path / "init.lua").write_text(MANUAL.read_text("utf-8").split("```lua")[1].split("```")[0], "utf-8")
    (tmp_path / "typing.lua").write_text(TYPING, "utf-8")
    environment = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}", "HOME": str(tmp_path)}
    command = ["nvim", "--headless", "-n", "-u", "../init.lua", "-l", "../typing.lua"]
    done = subprocess.run(command, cwd=tmp_path / "filings", env=environment, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    assert json.loads(done.stdout) == ["= 0.9429", "rate_chnge", "x = rate_change"]
