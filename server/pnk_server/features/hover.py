"""Hover: what a name is, what a closed expression comes to, and a query's whole result."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from lsprotocol import types

from pnk_language.syntax import tree
from pnk_server.analysis import subjects
from pnk_server.live.glances import Glances
from pnk_server.markup import Block, Code, CommandLink, Prose, first_lines
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.jobs.editor import Glance
from probnetkat.results import Answer
from probnetkat.results.deliveries import Delivery
from probnetkat.wording.deliveries import delivery_grid, delivery_lines
from probnetkat.wording.numbers import exact, is_short, is_whole

# From a note and a long fraction to the last lines of a hover.
More: TypeAlias = Callable[[str, str | None], list[Block]]

MOST_LINES = 40
# VS Code gives a hover 250 pixels, and these fit below two lines of text.
MOST_ROWS = 6
MOST_INPUTS = 5
LONGEST_FRACTION = 2000
STILL_COMPUTING = "Still computing. Hover again in a moment."


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_HOVER, partial(hover, Glances(server.hover_scheduler)))


async def hover(
    glances: Glances, server: Server, document: Document, params: types.HoverParams
) -> types.Hover | None:
    offset = document.positions.offset(params.position)
    path = subjects.path_under(document, offset)
    if not path:
        return None
    node, expression = path[-1], subjects.closed_expression_at(document, offset)
    symbol = document.program.symbol(node) if isinstance(node, tree.Name) else None
    blocks = subjects.introduction(document.program, symbol) if symbol else []
    if expression:
        if expression is not node or not symbol:
            blocks[:1] = [Code(subjects.excerpt(document, expression.span))]
        place = {"line": params.position.line, "character": params.position.character}
        more = partial(_with_link, server, {"uri": document.uri, "position": place})
        blocks = await _evaluated(glances, document, expression, blocks, more)
        if server.document(document.uri) is not document:
            return None
    elif not symbol and len(path) <= 2:
        blocks = _result(server, document, offset)
    elif _is_whole_operand(path):
        blocks += _result(server, document, offset)
    if not blocks:
        return None
    content = server.client.markup("text_document.hover.content_format", blocks)
    return types.Hover(content, document.positions.range((expression or node).span))


async def _evaluated(
    glances: Glances, document: Document, node: tree.Expr, introduction: list[Block], more: More
) -> list[Block]:
    """A model's delivery takes the place of its declaration, so that it needs no scrolling."""
    found = await glances.of(document, node)
    if found is None:
        so_far = f" So far, {glances.progress}." * bool(glances.progress)
        return [*introduction, Prose(STILL_COMPUTING + so_far)]
    if found.delivery and (found.answer is None or len(found.delivery.inputs) > 1):
        return [*_delivery(found, found.delivery, more), *introduction[1:]]
    assert found.answer
    value = found.answer.value
    is_natural = value is not None and is_whole(value) and is_short(value) and value >= 0
    if (
        value is not None
        and is_natural
        and (label := await glances.label(document, node, int(value)))
    ):
        return [*introduction, Prose(label)]
    makers = filter(None, map(document.program.scope.get, found.made_by))
    described = [block for maker in makers for block in subjects.documentation(maker)]
    described = [block for block in described if block not in introduction]
    return [*introduction, *_value(found.answer, more), *described]


def _delivery(found: Glance, delivery: Delivery, more: More) -> list[Block]:
    """The outputs are left out unless they all fit."""
    opening = Prose("\n".join(delivery_lines(delivery)))
    grid = found.answer and wording.answer_grid(found.answer)
    if grid and len(grid.rows) <= MOST_ROWS:
        return [opening, grid, *more(grid.note or "", None)]
    inputs, heading = delivery.inputs, "input"
    if len(delivery.by_switch) >= len(inputs):
        inputs, heading = delivery.by_switch, "from"
    left_out = len(inputs) - MOST_INPUTS
    note = f"And {left_out:,} more." * (left_out > 0)
    return [opening, delivery_grid(heading, inputs[:MOST_INPUTS]), *more(note, None)]


def _value(answer: Answer, more: More) -> list[Block]:
    if answer.status == "undecided":
        return [Prose(f"Too much for a hover: {answer.reason}. A `show` has more time.")]
    if grid := wording.answer_grid(answer, MOST_INPUTS):
        return [grid, *more(grid.note or "", None)]
    blocks: list[Block] = [Prose("\n".join([wording.headline(answer), *wording.details(answer)]))]
    if answer.value is not None and not is_short(answer.value):
        blocks += more("", exact(answer.value))
    return blocks


def _with_link(server: Server, subject: object, note: str, fraction: str | None) -> list[Block]:
    """The way to the panel. An editor that has none gets the fraction itself."""
    command = server.client.extension("resultsCommand")
    if command and server.client.extension("hoverLinks"):
        return [CommandLink(note, "Details and exact values", command, subject)]
    if fraction and len(fraction) <= LONGEST_FRACTION:
        return [Code(fraction, language="text")]
    return [Prose(note)] if note else []


def _is_whole_operand(path: list[tree.SyntaxNode]) -> bool:
    """Whether the cursor is on the function of `show f(x) for x in …`, or of such a `check`."""
    *above, node = [each for each in path if not isinstance(each, tree.Relation)]
    match above:
        case [tree.QueryStatement(), tree.Call(function=function)]:
            return function is node
    return False


def _result(server: Server, document: Document, offset: int) -> list[Block]:
    view = server.results(document).view_at(offset)
    # The diagnostic of a failure, which the editor shows as well, says the same.
    if view is None or view.found is None or view.state not in ("holds", "done"):
        return []
    return [Code(first_lines(view.found.message, MOST_LINES), language="text")]
