"""Signature help: the parameters of the call that the cursor is in."""

from collections.abc import Iterator

from lsprotocol import types

from pnk_server.analysis.calls import open_calls
from pnk_server.analysis.cursor import visible_at, words_before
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
    for call in open_calls(words, visible):
        symbol, blocks = call.function, documentation(call.function)
        active = min(len(call.arguments), len(symbol.parameters)) - 1
        information = types.SignatureInformation(
            symbol.signature,
            server.client.markup(FORMATS, blocks) if blocks else None,
            list(_parameters(server, document, symbol.name, symbol.parameters)),
            # Left out, this is sent as `null`, which means "none" and overrides the one below.
            active,
        )
        return types.SignatureHelp([information], 0, active)
    return None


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
