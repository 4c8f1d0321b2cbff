"""The one short line that stands for a query, in its lens, its hint and the test tree."""

from pnk_language.syntax import tree
from pnk_server.analysis.likely_programs import relates_programs
from pnk_server.live.result_store import QueryView
from pnk_server.markup import one_line
from pnk_server.workspace.document import Document
from probnetkat.results import Answer, Distribution
from probnetkat.wording.deliveries import chance, delivery_of
from probnetkat.wording.numbers import figure
from probnetkat.wording.sweeps import VALUES_IN_A_SUMMARY

WIDTH = 100
MARKS = {"holds": "✓", "fails": "✗", "undecided": "?", "error": "⚠", "done": "="}
UNDER_WAY = {"waiting": "Waiting… (cancel)", "running": "Running… (cancel)"}


def title(document: Document, view: QueryView) -> str:
    if view.found is None:
        return UNDER_WAY.get(view.state) or action_name(document, view)
    results = view.found.results
    only = results[0].answer if results and not results[0].bindings else None
    summary, mark = view.found.summary, MARKS[view.state]
    if only and not only.rates:
        if only.distribution:
            return one_line(_gist(only.distribution), WIDTH)
        if view.state == "holds" and only.bounds:
            summary += f": {only.reason}"
        elif view.state == "fails" and not only.shortfall:
            summary += _how_it_fails(only)
    if view.state == "done" and not _is_a_value(view):
        return one_line(summary, WIDTH)
    return one_line(f"{mark} {summary}", WIDTH)


def _is_a_value(view: QueryView) -> bool:
    """Whether the summary reads well after `=`."""
    assert view.found
    results = view.found.results
    if view.query.kind != "show" or view.found.summary.startswith("≈"):
        return False
    is_in_pieces = any(r.answer.rates and len(r.answer.rates.pieces) > 1 for r in results)
    return len(results) <= VALUES_IN_A_SUMMARY and not is_in_pieces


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
    inputs = delivery_of(distribution).classes
    if not inputs:
        return "drops every packet"
    worst = inputs[0]
    if len(inputs) == 1 and not distribution.classes_cut:
        return f"delivers {chance(worst.delivered)} on input: {worst.name}"
    if distribution.classes_cut:
        return f"over {len(inputs):,} classes of input"
    return f"at worst {chance(worst.delivered)}, on {worst.name}; {len(inputs):,} classes of input"
