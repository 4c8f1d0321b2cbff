"""Signature help: the parameters of the call that the cursor is in."""

from collections.abc import Iterator

from lsprotocol import types

from pnk_language.syntax.lexer import CLOSER_OF, back_from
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
    words = words_before(document, offset)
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
    kinds = [word.kind for word in words]
    commas = commas_after_arrow = 0
    for index in back_from(kinds, len(kinds), first=1):
        if (kind := kinds[index]) in CLOSER_OF:
            if kind == "(" and kinds[index - 2 : index - 1] != ["let"]:
                yield words[index - 1].text, commas
            commas = commas_after_arrow = 0
        elif kind == ",":
            commas += 1
        elif kind == "->":
            commas_after_arrow = commas
        elif kind == "\\":  # the commas between a closure's parameters do not count
            commas = commas_after_arrow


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
