"""Drives `tieout lsp` with pytest-lsp, as each of the editors whose capabilities it has recorded.

The program is named by the variable TIEOUT. The figures are the 2025 filing's.
"""

import os
import subprocess
from collections.abc import AsyncIterator
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

PROGRAM = os.environ["TIEOUT"]
pytestmark = pytest.mark.asyncio


@pytest_lsp.fixture(params=["neovim", "visual-studio-code"], config=ClientServerConfig(server_command=[PROGRAM, "lsp"]))
async def client(request: pytest.FixtureRequest, lsp_client: LanguageClient) -> AsyncIterator[None]:
    for method in (types.WORKSPACE_INLAY_HINT_REFRESH, types.CLIENT_REGISTER_CAPABILITY):
        lsp_client.feature(method)(lambda _: None)
    await lsp_client.initialize_session(types.InitializeParams(capabilities=client_capabilities(request.param)))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def exhibit(tmp_path: Path) -> Path:
    folder = tmp_path / "rate filings é"
    subprocess.run([PROGRAM, "examples", folder], check=True, capture_output=True)
    return folder / "2025" / "exhibit.yaml"


class File:
    """An open file, whose text is never saved."""

    def __init__(self, client: LanguageClient, path: Path, old: str = "", new: str = "") -> None:
        self.text = path.read_text(encoding="utf-8").replace(old, new, 1)
        self.id = types.TextDocumentIdentifier(path.as_uri())
        item = types.TextDocumentItem(self.id.uri, "yaml", 1, self.text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def at(self, marked: str) -> types.Position:
        """The position of the `|` in some of the text."""
        rows = self.text[: self.text.index(marked.replace("|", "")) + marked.index("|")].split("\n")
        return types.Position(len(rows) - 1, len(rows[-1].encode("utf-16-le")) // 2)


async def test_a_slip_is_underlined_and_has_a_fix(client: LanguageClient, exhibit: Path) -> None:
    file = File(client, exhibit, "As a percentage, formula: residual_percent = (8)", "𝄞, formula: x = rate_chnge")
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    [message] = client.diagnostics[file.id.uri]
    assert message.range == types.Range(file.at("|rate_chnge"), file.at("rate_chnge|"))
    assert message.code == "unknown_name"

    params = types.CodeActionParams(file.id, message.range, types.CodeActionContext([message]))
    [fix] = await client.text_document_code_action_async(params) or []
    assert isinstance(fix, types.CodeAction) and fix.edit and fix.edit.changes
    assert list(fix.edit.changes[file.id.uri]) == [types.TextEdit(message.range, "rate_change")]


async def test_figures_are_in_hints_and_hover(client: LanguageClient, exhibit: Path) -> None:
    file = File(client, exhibit)
    row = types.Range(file.at("|(8) = (6) * (7)"), file.at("(8) = (6) * (7)|"))
    [hint] = await client.text_document_inlay_hint_async(types.InlayHintParams(file.id, row)) or []
    assert (hint.label, hint.position) == ("= 0.9429", row.end)

    hover = await client.text_document_hover_async(types.HoverParams(file.id, row.start))
    assert hover and isinstance(hover.contents, types.MarkupContent)
    assert "0.9429 = 0.9330 * 1.0106" in hover.contents.value


async def test_a_line_is_found_by_its_label_in_broken_text(client: LanguageClient, exhibit: Path) -> None:
    file = File(client, exhibit, "(17) = (14) * (16) / (15)", '"(17) = benefit ch')
    found = await client.text_document_completion_async(types.CompletionParams(file.id, file.at("= benefit ch|")))
    assert isinstance(found, types.CompletionList)
    assert found.items[0].label == "(7)"


async def test_navigation_and_rename_reach_the_inputs(client: LanguageClient, exhibit: Path) -> None:
    file, inputs = File(client, exhibit), File(client, exhibit.with_name("inputs.yaml"))
    definition = types.Location(file.id.uri, types.Range(file.at("input: |(5)"), file.at("input: (5)|")))
    found = await client.text_document_definition_async(types.DefinitionParams(inputs.id, inputs.at("(|5)")))
    assert found == [definition]

    params = types.ReferenceParams(types.ReferenceContext(False), file.id, definition.range.start)
    references = await client.text_document_references_async(params) or []
    assert [reference.range.start for reference in references] == [file.at("(4a) / |(5)"), inputs.at("|(5)")]

    edit = await client.text_document_rename_async(types.RenameParams(file.id, definition.range.start, "(30)"))
    assert edit and edit.changes
    assert {uri: [change.new_text for change in changes] for uri, changes in edit.changes.items()} == {
        file.id.uri: ["(30)", "(30)"],
        inputs.id.uri: ["(30)"],
    }

    outline = await client.text_document_document_symbol_async(types.DocumentSymbolParams(file.id)) or []
    assert "frequency" in [symbol.name for symbol in outline]
