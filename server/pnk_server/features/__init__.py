"""One module for each feature. To add one, give it a `register(server)` and list it here."""

from pnk_server.features import (
    actions,
    commands,
    compare,
    completion,
    diagnostics,
    folding,
    formatting,
    garbage_collection,
    hover,
    inlay_hints,
    lenses,
    lifecycle,
    links,
    navigation,
    progress,
    query_states,
    rename,
    results,
    semantic_tokens,
    signatures,
    symbols,
    synchronisation,
)
from pnk_server.server import Server

# After a change the editor hears from them in this order, so diagnostics come early.
FEATURES = (
    lifecycle,
    synchronisation,
    diagnostics,
    query_states,
    lenses,
    inlay_hints,
    progress,
    commands,
    hover,
    results,
    compare,
    actions,
    completion,
    signatures,
    navigation,
    rename,
    symbols,
    semantic_tokens,
    folding,
    links,
    formatting,
    garbage_collection,
)


def create_server(version: str) -> Server:
    server = Server(version)
    for feature in FEATURES:
        feature.register(server)
    return server
