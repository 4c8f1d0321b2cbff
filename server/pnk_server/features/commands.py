"""`workspace/executeCommand`, and the commands that run and stop queries."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from pnk_server.features.query_states import describe
from pnk_server.live.result_store import QueryView
from pnk_server.markup import first_lines
from pnk_server.protocol import RequestRefused
from pnk_server.server import Server
from pnk_server.workspace.document import Document

RUN = "pnk.run"
CANCEL = "pnk.cancel"
MOST_LINES = 20


def register(server: Server) -> None:
    server.feature(types.WORKSPACE_EXECUTE_COMMAND)(execute)
    server.on_command(RUN, run)
    server.on_command(CANCEL, cancel)


async def execute(server: Server, params: types.ExecuteCommandParams) -> Any:
    if params.command not in server.commands:
        raise JsonRpcInvalidParams(f"There is no command {params.command}.")
    argument = next(iter(params.arguments or ()), None) or {}
    if not isinstance(argument, dict):
        raise JsonRpcInvalidParams(f"The argument of {params.command} must be an object.")
    return await server.commands[params.command](server, argument)


def text_of(argument: dict[str, Any], key: str) -> str:
    value = argument.get(key)
    if not isinstance(value, str):
        raise JsonRpcInvalidParams(f"The argument needs the string `{key}`.")
    return value


def document_of(server: Server, argument: dict[str, Any]) -> Document:
    document = server.document(text_of(argument, "uri"))
    if document is None:
        raise RequestRefused("That document is not an open .pnk file.")
    return document


async def run(server: Server, argument: dict[str, Any]) -> list[dict[str, Any]]:
    id_ = argument.get("id")
    await server.results(document_of(server, argument)).run(id_, again=True)
    document = server.document(argument["uri"])
    if document is None:
        return []
    server.refresh()
    views = server.results(document).views(id_)
    for view in views if id_ else ():
        _tell_if_unseen(server, view)
    return [describe(document, view) for view in views]


async def cancel(server: Server, argument: dict[str, Any]) -> None:
    if argument.get("uri"):
        server.results(document_of(server, argument)).cancel(argument.get("id"))
    else:
        server.scheduler.cancel_all()
        server.hover_scheduler.cancel_all()


def _tell_if_unseen(server: Server, view: QueryView) -> None:
    if view.found and not server.client.has_live_lenses:
        text = first_lines(view.found.message, MOST_LINES)
        is_good = view.state in ("holds", "done")
        kind = types.MessageType.Info if is_good else types.MessageType.Warning
        server.show(f"{view.query.kind} {view.query.title}: {text}", kind)
