"""A result may be shown again exactly when its query's fingerprint is the same."""

import pytest

from pnk_language.diagnostics import Span
from pnk_language.topology import fattree
from tests.language.support import load

FILES = {
    "main.pnk": """import "lib.pnk"
field f : 0..1
param k = 4
let other = 7
let g(n) = f <- rate * n
show [g(k), len([]), topology("direct.gml"), read(path)]
""",
    "lib.pnk": """let rate = base + 1
let base = 2
let spare = topology("spare.gml")
let path = "passed.gml"
let read(file) = topology(file)
""",
    "direct.gml": "direct",
    "passed.gml": "passed",
    "unnamed.gml": "unnamed",
}


def fingerprint(file="main.pnk", old="", new="", **options):
    assert old in FILES.get(file, "")
    files = FILES | {file: FILES.get(file, "").replace(old, new, 1)}
    program = load(files.pop("main.pnk"), files, **options)
    return program.query_fingerprints[-1], program.digest


@pytest.mark.parametrize(
    "edit",
    [
        ("main.pnk", "g(k)", "g(1)"),
        ("main.pnk", "0..1", "0..2"),
        ("main.pnk", "k = 4", "k = 5"),
        ("main.pnk", "let other", "let len"),
        ("main.pnk", "let other", "let rate"),
        ("main.pnk", "let other", "let k"),
        ("main.pnk", "lib.pnk", "gone.pnk"),
        ("lib.pnk", "base = 2", "base = 3"),
        ("lib.pnk", "base = 2", "base = ("),
        ("lib.pnk", "base = 2", "base = rate"),
        ("direct.gml", "direct", "edited"),
        ("passed.gml", "passed", "edited"),
    ],
)
def test_a_change_in_what_a_query_uses_changes_its_fingerprint(edit):
    (before, whole_before), (after, whole_after) = fingerprint(), fingerprint(*edit)
    assert before != after and whole_before != whole_after


@pytest.mark.parametrize(
    "edit",
    [
        ("main.pnk", "", "\n\n# moved\nshow 1\n"),
        ("main.pnk", "other = 7", "other = (8"),
        ("lib.pnk", "let base", "# Documented.\nlet base"),
        ("lib.pnk", "let spare", "let extra"),
        ("unnamed.gml", "unnamed", "edited"),
    ],
)
def test_other_changes_leave_it(edit):
    assert fingerprint()[0] == fingerprint(*edit)[0]


def test_settings_and_values_count():
    options = [
        {},
        {"settings": {"k": "5"}},
        {"settings": {"k": "6"}},
        {"values": {"k": 7}},
        {"values": {"k": fattree(4)}},
        {"values": {"k": fattree(6)}},
    ]
    queries, wholes = zip(*(fingerprint(**each) for each in options), strict=True)
    assert len(set(queries)) == len(set(wholes)) == len(options)


def test_an_expression_depends_only_on_what_it_uses():
    def of_first_item(text):
        program = load(text)
        start = text.index("[") + 1
        return program.fingerprint(program.expression_at(Span(start, start + 5)))

    first = of_first_item("let a = 1 let b = 2 show [a + 1, b]")
    assert first == of_first_item("let b = 3 let a = 1\nshow [a + 1, b, 0]")
    assert first != of_first_item("let a = 2 let b = 2 show [a + 1, b]")
