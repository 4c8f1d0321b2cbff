"""Compare with…: the relation between two definitions, and the `check` that states it."""

from collections.abc import Iterator
from typing import Any

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from pnk_language.diagnostics import Edit, Span
from pnk_language.names.symbols import FIELD_KINDS, Symbol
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


@attrs.define
class Compared:
    """Two definitions, and the fields that do not count."""

    name: str
    other: str
    ignoring: list[str] = attrs.Factory(list)

    def claim(self, relation: str) -> str:
        sign = "!==" if relation == "incomparable" else relation
        return f"{self.name} {sign} {self.other}{self._clause}"

    def check(self, relation: str | None) -> str | None:
        """The statement that holds."""
        return relation and f"check {self.claim(relation)}"

    def headline(self, answer: Answer) -> str:
        if answer.relation is None:
            return f"{self.name} and {self.other}: {wording.headline(answer)}"
        if answer.relation == "incomparable":
            return f"{self.name} and {self.other} are incomparable{self._clause}"
        return self.claim(answer.relation)

    def offer(self, found: editor.ComparedDefinitions) -> dict[str, Any] | None:
        if found.offer is None:
            return None
        field, relation = found.offer
        closer = attrs.evolve(self, ignoring=[*self.ignoring, field])
        text = f"Only {field} differs: " * (relation == "==") + closer.claim(relation)
        return {"ignoring": closer.ignoring, "text": text, "check": closer.check(relation)}

    @property
    def _clause(self) -> str:
        return f" ignoring {', '.join(self.ignoring)}" if self.ignoring else ""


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
    ignoring = argument.get("ignoring") or []
    if not (isinstance(ignoring, list) and all(isinstance(field, str) for field in ignoring)):
        raise JsonRpcInvalidParams("`ignoring` must be a list of strings.")
    asked = Compared(name, other, ignoring)
    while True:
        document = document_of(server, argument)
        found = await comparison(server, document, asked)
        if document_of(server, argument).program.digest == document.program.digest:
            break
    answer, offer = found.answer, asked.offer(found)
    lines = [asked.headline(answer), *wording.details(answer.without_runs)]
    message = "\n".join(lines + ([offer["text"]] if offer else []))
    if check := asked.check(answer.relation):
        checks = [check, *([offer["check"]] if offer else [])]
        server.in_background(_offer_checks(server, argument["uri"], message, checks))
    else:
        server.show(message, types.MessageType.Warning)
    return {"relation": answer.relation, "message": message, "check": check, "offer": offer}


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


async def comparison(
    server: Server, document: Document, asked: Compared
) -> editor.ComparedDefinitions:
    names, scope = (asked.name, asked.other), document.program.scope
    for wanted in (*names, *asked.ignoring):
        if wanted not in scope:
            raise RequestRefused(f"`{wanted}` is not declared.")
    for field in asked.ignoring:
        if scope[field].kind not in FIELD_KINDS:
            raise RequestRefused(f"`{field}` is not a field, so it cannot be ignored.")
    title, job = f"Comparing {asked.name} with {asked.other}", editor.compare_definitions
    found = await server.scheduler.ask(
        title, document.model, WHOLE_FILE, job, names, asked.ignoring
    )
    return editor.ComparedDefinitions(found) if isinstance(found, Answer) else found


async def _offer_checks(server: Server, uri: str, message: str, checks: list[str]) -> None:
    if not server.client.get("workspace.apply_edit"):
        server.show(message)
        return
    choices = {f"Insert {check}": check for check in checks}
    chosen = await _choose(server, message, list(choices))
    if chosen in choices and uri in server.project.buffers:
        await insert_check(server, {"uri": uri, "check": choices[chosen]})


async def _choose(server: Server, message: str, choices: list[str]) -> str | None:
    actions = [types.MessageActionItem(choice) for choice in choices]
    request = types.ShowMessageRequestParams(types.MessageType.Info, inert(message), actions)
    chosen = await server.window_show_message_request_async(request)
    return chosen.title if chosen else None
