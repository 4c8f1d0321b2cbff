"""docs/diagnostics.md lists exactly the codes that the product can report."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
MAKERS = {"SourceDiagnostic", "Mistake", "Refusal", "error", "code"}


def documented():
    page = (ROOT / "docs" / "diagnostics.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)


def source_nodes():
    for layer in "language", "workbench", "server":
        for path in (ROOT / layer).rglob("*.py"):
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def strings_in(nodes):
    return {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}


def is_about_codes(nodes):
    words = {getattr(node, key, None) for node in nodes for key in ("id", "attr", "arg")}
    return any(word in MAKERS or word.endswith("CODES") for word in filter(None, words))


def test_the_page_and_the_source_agree():
    """A code is a hyphenated string in a statement that makes a diagnostic or names a code."""
    nodes, reported = list(source_nodes()), set()
    for node in nodes:
        if isinstance(node, ast.Return | ast.Raise | ast.Assign | ast.AnnAssign | ast.Expr):
            inside = list(ast.walk(node))
            found = {s for s in strings_in(inside) if re.fullmatch(r"(?!pnk-)[a-z]+(-[a-z]+)+", s)}
            if found and is_about_codes(inside):
                reported |= found
    listed = documented()
    assert len(listed) == len(set(listed)) and len(reported) > 50
    assert reported - set(listed) == set(), "add these codes to docs/diagnostics.md"
    assert set(listed) - strings_in(nodes) == set(), "nothing reports these codes"
