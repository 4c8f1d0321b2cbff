"""The one short line that stands for a query, in its lens, its hint and the test tree."""

from pnk_language.syntax import tree
from pnk_server.analysis.likely_programs import relates_programs
from pnk_server.live.result_store import QueryView
from pnk_server.markup import one_line
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.results import Answer, Distribution
from probnetkat.wording.numbers import figure

WIDTH = 100
MARKS = {"holds": "✓", "fails": "✗", "undecided": "?", "error": "⚠", "done": "="}
UNDER_WAY = {"waiting": "Waiting… (cancel)", "running": "Running… (cancel)"}


def title(document: Document, view: QueryView) -> str:
    if view.found is None:
        return UNDER_WAY.get(view.state) or action_name(document, view)
    if not view.query.has_clauses and (table := view.found.results[0].answer.distribution):
        return one_line(_gist(table), WIDTH)
    first = view.found.results[0].answer if view.found.results else None
    if view.state == "holds" and not view.query.has_clauses and first and first.bounds:
        return one_line(f"{MARKS['holds']} holds: {first.reason}", WIDTH)
    if view.state == "fails" and not view.query.has_clauses and first and not first.shortfall:
        return one_line(f"{MARKS['fails']} fails{_how_it_fails(first)}", WIDTH)
    if view.state == "done" and (view.query.kind != "show" or view.found.summary.startswith("≈")):
        return one_line(view.found.summary, WIDTH)
    return one_line(f"{MARKS[view.state]} {view.found.summary}", WIDTH)


def action_name(document: Document, view: QueryView) -> str:
    """What running the query would do."""
    if view.query.kind != "check":
        return "Compare" if view.query.kind == "compare" else "Evaluate"
    statement = document.program.queries[view.query.number].statement
    if isinstance(statement, tree.Broken) or not relates_programs(document.program, statement):
        return "Check"
    parts = tree.children(statement.operands[0])
    is_order = any(isinstance(n, tree.Operator) and n.text[0] in "<>" for n in parts)
    return "Check ordering" if is_order else "Check equivalence"


def _how_it_fails(answer: Answer) -> str:
    if found := answer.counterexample:
        left, right = figure(found.left, found.right), figure(found.right, found.left)
        return f": {left} on the left, {right} on the right"
    return f": {answer.reason}" if answer.reason else ""


def _gist(distribution: Distribution) -> str:
    classes = distribution.classes
    if len(classes) > 1 or distribution.classes_cut:
        return f"{'over ' * distribution.classes_cut}{len(classes):,} classes of input"
    if not classes:
        return "drops every packet"
    return f"delivers {wording.number(classes[0].delivered)} on input: {classes[0].condition}"
