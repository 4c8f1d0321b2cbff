"""Signature help: the parameters of the call that the cursor is in."""

from collections.abc import Iterator

from lsprotocol import types

from pnk_server.analysis.cursor import Word, visible_at, words_before
from pnk_server.analysis.subjects import documentation
from pnk_server.server import Server
from pnk_server.workspace.document import Document

FORMATS = "text_document.signature_help.signature_information.documentation_format"
OFFSETS = (
    "text_document.signature_help.signature_information.parameter_information.label_offset_support"
)


def register(server: Server) -> None:
    options = types.SignatureHelpOptions(trigger_characters=["(", ","])
    server.on_document(types.TEXT_DOCUMENT_SIGNATURE_HELP, signature, options)


def signature(
    server: Server, document: Document, params: types.SignatureHelpParams
) -> types.SignatureHelp | None:
    offset = document.positions.offset(params.position)
    words = [word for word in words_before(document, offset) if word.kind != "comment"]
    visible = visible_at(document, offset)
    for name, commas in _open_calls(words):
        if (symbol := visible.get(name)) and symbol.parameters:
            blocks = documentation(symbol)
            information = types.SignatureInformation(
                symbol.signature,
                server.client.markup(FORMATS, blocks) if blocks else None,
                list(_parameters(server, document, symbol.name, symbol.parameters)),
            )
            return types.SignatureHelp([information], 0, min(commas, len(symbol.parameters) - 1))
    return None


def _open_calls(words: list[Word]) -> Iterator[tuple[str, int]]:
    """The name before each open round bracket and the commas since, innermost first."""
    depth = commas = 0
    for index in reversed(range(1, len(words))):
        text = words[index].text
        opens = words[index].kind in ("bracket", "operator") and text.endswith(("(", "[", "{"))
        if text in (")", "]", "}"):
            depth += 1
        elif opens and depth:
            depth -= 1
        elif opens:
            is_declaration = index > 1 and words[index - 2].text == "let"
            if text == "(" and not is_declaration:
                yield words[index - 1].text, commas
            commas = 0
        elif text == "," and not depth:
            commas += 1


def _parameters(
    server: Server, document: Document, name: str, parameters: tuple[str, ...]
) -> Iterator[types.ParameterInformation]:
    """By position where possible, because a search for `s` in `ports(net, s)` stops too early."""
    width = document.positions.width
    start = width(f"{name}(")
    for parameter in parameters:
        end = start + width(parameter)
        yield types.ParameterInformation((start, end) if server.client.get(OFFSETS) else parameter)
        start = end + len(", ")
