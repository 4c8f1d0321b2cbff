"""A long table that is evaluated by columns is the same program, or the same error."""

import pytest

from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.forms import rows
from tests.language.support import evaluator

FIELDS = "field at, out\nfield small : 0..9\nfield ok[] : 0..1\nlet net = fattree(8)\n"
PORTS = "for j in ports(net, 40)"


def outcome(expression):
    model = evaluator(FIELDS)
    try:
        term = model.evaluate_text(expression)
    except EvaluationError as error:
        return error.diagnostic, False
    return model.text(term, None), bool(term.rows)


@pytest.mark.parametrize(
    ("expression", "by_columns"),
    [
        (f"case {{ out = j -> ok[j] = 1; at <- peer(net, 40, j) {PORTS} }}", True),
        (f"case {{ out = j -> out <- peer_port(net, 40, j); at <- 2 * j {PORTS} }}", True),
        (f"case {{ out = j -> at <- peer(net, 41 + j, j) {PORTS} }}", True),
        ("uniform { at <- e[0]; out <- e[1] for e in links(net) }", True),
        (f"case {{ out != j -> at <- j {PORTS} }}", False),
        (f"case {{ j = 3 -> at <- j {PORTS} }}", False),
        (f"case {{ out = j -> at <- j; at <- 1 {PORTS} }}", False),
        (f"case {{ out = j -> at <- j; at = 1 {PORTS} }}", False),
        (f"case {{ out = j -> small <- peer(net, 40, j) {PORTS} }}", False),
        (f"case {{ out = j -> at <- peer(net, 1, j) {PORTS} }}", False),
        (f"case {{ j != 1 -> at <- 8 / (j - 1) {PORTS} }}", False),
        ("uniform { at <- 1 / j for j in 1..9 }", False),
        ("uniform { at <- j for j in 0..10 ^ 12 }", False),
    ],
)
def test_columns_change_nothing(expression, by_columns, monkeypatch):
    found, used_columns = outcome(expression)
    monkeypatch.setattr(rows, "MANY_ROWS", 10**30)
    assert (found, used_columns) == (outcome(expression)[0], by_columns)
