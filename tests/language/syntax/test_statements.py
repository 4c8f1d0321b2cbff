"""Statements, their documentation, and finding a place in the tree."""

import pytest

from pnk_language.syntax import tree
from tests.language.syntax.support import only_statement, parsed


def test_imports():
    assert only_statement('import "a b.pnk"').target.value == "a b.pnk"
    assert only_statement("import network").target.text == "network"


def test_fields():
    plain = only_statement("field a, up[]")
    assert [(f.name.text, f.is_family) for f in plain.fields] == [("a", False), ("up", True)]
    assert plain.domain is None
    assert isinstance(only_statement("field c : 0..n - 1").domain, tree.Range)
    assert [n.text for n in only_statement("field p : {tcp, udp,}").domain.names] == ["tcp", "udp"]


def test_definitions():
    function, param = parsed("let f(x, y) = x param k = 4").statements
    assert (function.keyword, [name.text for name in function.parameters]) == ("let", ["x", "y"])
    assert (param.keyword, param.name.text, param.body.value) == ("param", "k", 4)


@pytest.mark.parametrize("options", ["ignoring f, g per packet", "per\n packet ignoring f, g"])
def test_a_query_with_all_its_parts(options):
    query = only_statement(f'compare "why": p*, q* {options} for k in ks if k > 1')
    assert (query.keyword, query.label.value, len(query.operands)) == ("compare", "why", 2)
    assert [name.text for name in query.ignoring] == ["f", "g"]
    assert query.per_packet
    assert [type(clause) for clause in query.clauses] == [tree.For, tree.Filter]


def test_a_string_is_a_label_only_before_a_colon():
    query = only_statement('show "text"')
    assert (query.label, query.operands[0].value) == (None, "text")
    assert (query.ignoring, query.per_packet, query.clauses) == ((), False, ())


@pytest.mark.parametrize("text", ["", " \n\t\f", "# only a comment", "\ufeff#\r\n\x1a"])
def test_a_file_may_hold_no_statement(text):
    module = parsed(text)
    assert (module.statements, module.errors) == ((), ())


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_documentation_is_the_comment_just_above(line_end):
    text = """\
# The first
#
#   line two
let a = 1  # not b's
let b = 2
# A heading

field c  # not d's either
  ## Of d
let d = 4 let e = 5
# The end"""
    statements = parsed(text.replace("\n", line_end)).statements
    assert [s.doc for s in statements] == ["The first\n\n  line two", "", "", "Of d", ""]


def test_the_path_to_a_cursor_ends_at_the_innermost_node():
    text = "let a = 1\nshow f(xs[i] + 1)"
    path = tree.path_to(parsed(text), text.index("i]"))
    assert list(map(type, path)) == [
        tree.QueryStatement,
        tree.Call,
        tree.Sum,
        tree.Index,
        tree.Name,
    ]


@pytest.mark.parametrize("operand", ["a", "1", "f(x)", "xs[0]", "seq { }", "3 * within"])
def test_within_after_an_operand_is_the_option(operand):
    query = only_statement(f"plot {operand} within within for within in xs")
    assert (query.within.text, query.clauses[0].name.text) == ("within", "within")
    assert not query.per_packet


@pytest.mark.parametrize("text", ["within", "3 * within - 1", "a +[1/2] within", r"\within -> 1"])
def test_within_is_a_name_elsewhere(text):
    assert only_statement(f"show {text}").within is None
