"""One module for each feature. To add one, give it a `register(server)` and list it here.

A feature speaks LSP, and knows nothing of how a query is evaluated or solved.
"""

from importlib import import_module

from pnk_server.server import Server

# After a change the editor hears from them in this order, so diagnostics come early.
FEATURES = (
    "lifecycle",
    "synchronisation",
    "diagnostics",
    "query_states",
    "lenses",
    "inlay_hints",
    "progress",
    "commands",
    "hover",
    "results",
    "compare",
    "actions",
    "completion",
    "signatures",
    "navigation",
    "rename",
    "symbols",
    "semantic_tokens",
    "folding",
    "links",
    "formatting",
    "garbage_collection",
)


def create_server(version: str) -> Server:
    server = Server(version)
    for feature in FEATURES:
        import_module(f"{__name__}.{feature}").register(server)
    return server
