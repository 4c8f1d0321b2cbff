"""Compare with…: the relation between two definitions, and the `check` that states it."""

from collections.abc import Iterator
from typing import Any

from lsprotocol import types

from pnk_language.diagnostics import Edit, Span
from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree
from pnk_server.analysis.likely_programs import may_be_program
from pnk_server.features.commands import document_of, text_of
from pnk_server.features.edits import workspace_edit
from pnk_server.markup import inert
from pnk_server.protocol import RequestRefused
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.jobs import editor
from probnetkat.results import Answer
from probnetkat.runner.running import WHOLE_FILE

COMPARE = "pnk.compare"
INSERT_CHECK = "pnk.insertCheck"
MOST_CHOICES = 100


def register(server: Server) -> None:
    server.on_command(COMPARE, compare)
    server.on_command(INSERT_CHECK, insert_check)


def offer(server: Server, document: Document, position: types.Position) -> Iterator[types.Command]:
    """The code action, on a name that stands for a program."""
    found = document.name_at(position)
    if not found or not _is_comparable(document, found[1]):
        return
    argument = {"uri": document.uri, "name": found[1].name}
    if candidates := _candidates(document, found[1].name):
        if command := server.client.extension("compareCommand"):
            arguments = [{**argument, "candidates": candidates}]
            yield types.Command("Compare with…", command, arguments=arguments)
        else:
            yield types.Command("Compare with…", COMPARE, arguments=[argument])


async def compare(server: Server, argument: dict[str, Any]) -> dict[str, Any] | None:
    name = text_of(argument, "name")
    if argument.get("other") is None:
        candidates = _candidates(document_of(server, argument), name)
        other = await _choose(server, f"Compare {name} with…", candidates[:MOST_CHOICES])
    else:
        other = text_of(argument, "other")
    if other is None:
        return None
    answer = await _current_answer(server, argument, name, other)
    message, check = _worded(name, other, answer)
    if check:
        server.in_background(_offer_check(server, argument["uri"], message, check))
    else:
        server.show(message, types.MessageType.Warning)
    return {"relation": answer.relation, "message": message, "check": check}


async def insert_check(server: Server, argument: dict[str, Any]) -> None:
    source = document_of(server, argument).source
    end, line_end = len(source.text), source.line_end
    opening = "" if source.text.endswith(("\n", "\r")) or not source.text else line_end
    edit = Edit(Span(end, end), opening + text_of(argument, "check") + line_end)
    request = types.ApplyWorkspaceEditParams(
        workspace_edit(server, [(source, [edit])]), "Insert check"
    )
    if not server.client.get("workspace.apply_edit"):
        raise RequestRefused("This editor takes no edits from a server.")
    await server.workspace_apply_edit_async(request)


def _is_comparable(document: Document, symbol: Symbol) -> bool:
    return (
        symbol.kind in ("let", "param")
        and isinstance(symbol.statement, tree.Definition)
        and may_be_program(document.program, symbol.statement.body)
    )


def _candidates(document: Document, name: str) -> list[str]:
    """The document's own definitions come first."""
    symbols = [s for s in document.program.scope.values() if _is_comparable(document, s)]
    symbols.sort(key=lambda symbol: symbol.file != document.file)
    return [symbol.name for symbol in symbols if symbol.name != name]


async def _current_answer(
    server: Server, argument: dict[str, Any], name: str, other: str
) -> Answer:
    """Starts again if the text changes meanwhile."""
    while True:
        document = document_of(server, argument)
        for wanted in (name, other):
            if wanted not in document.program.scope:
                raise RequestRefused(f"`{wanted}` is not declared.")
        title, job = f"Comparing {name} with {other}", editor.compare_definitions
        answer = await server.scheduler.ask(title, document.model, WHOLE_FILE, job, name, other)
        if document_of(server, argument).program.digest == document.program.digest:
            return answer


def _worded(name: str, other: str, answer: Answer) -> tuple[str, str | None]:
    """The message, and the statement that holds."""
    if answer.relation is None:
        return f"{name} and {other}: {wording.headline(answer)}", None
    if answer.relation == "incomparable":
        headline, claim = f"{name} and {other} are incomparable", f"{name} !== {other}"
    else:
        headline = claim = f"{name} {answer.relation} {other}"
    return "\n".join([headline, *wording.details(answer)]), f"check {claim}"


async def _offer_check(server: Server, uri: str, message: str, check: str) -> None:
    if not server.client.get("workspace.apply_edit"):
        server.show(message)
    elif await _choose(server, message, [f"Insert {check}"]) and uri in server.project.buffers:
        await insert_check(server, {"uri": uri, "check": check})


async def _choose(server: Server, message: str, choices: list[str]) -> str | None:
    actions = [types.MessageActionItem(choice) for choice in choices]
    request = types.ShowMessageRequestParams(types.MessageType.Info, inert(message), actions)
    chosen = await server.window_show_message_request_async(request)
    return chosen.title if chosen else None
