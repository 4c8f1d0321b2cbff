"""Asks the editor to fetch lenses or hints again, when they would differ."""

from collections.abc import Callable

from pnk_server.server import Server
from pnk_server.workspace.document import Document


def refresh_on_change(
    server: Server, capability: str, method: str, look: Callable[[Server, Document], object]
) -> None:
    """Sends the request `method` whenever `look` gives something new for a document."""
    seen: dict[str, object] = {}

    def compare(server: Server, document: Document) -> None:
        if server.client.get(capability):
            now = look(server, document)
            if seen.get(document.uri, []) != now:
                seen[document.uri] = now
                server.protocol.send_request(method)

    server.on_refresh.append(compare)
    server.on_close.append(lambda _, uri: seen.pop(uri, None))
