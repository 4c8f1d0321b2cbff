"""Long chains are flat, and each limit is named."""

import pytest

from pnk_language.syntax import tree
from pnk_language.text import MAX_FILE_BYTES
from tests.language.syntax.support import expression, parsed


@pytest.mark.parametrize("joint", ["; ", " & ", " +[1/2] ", " and ", " or ", " + ", " * ", " == "])
def test_a_chain_is_one_node(joint):
    assert len(expression(joint.join(["a"] * 5000)).operands) == 5000


def test_else_if_is_one_node():
    assert len(expression("if f = 1 then a else " * 5000 + "drop").branches) == 5000


@pytest.mark.parametrize("opening", ["not ", "var f <- 0 in ", "while t do ", "-"])
def test_nesting_without_brackets_needs_no_recursion(opening):
    assert len(list(tree.walk(expression(opening * 5000 + "a")))) > 5000


@pytest.mark.parametrize(("opener", "closer"), ["()", "[]", ("seq {", "}"), ("f(", ")")])
def test_brackets_nest_500_deep(opener, closer):
    assert expression(opener * 500 + "a" + closer * 500)
    module = parsed(f"let p = {opener * 501}a{closer * 501}\nshow 1")
    (error,) = module.errors
    assert (error.code, error.span.end) == ("nesting-limit", len("let p = " + opener * 501))
    assert "500" in error.message
    assert isinstance(module.statements[1], tree.QueryStatement)


@pytest.mark.parametrize("number", ["1e10001", "1e-10001", "0e" + "9" * 5000])
def test_exponents_are_limited(number):
    (error,) = parsed(f"show {number}").errors
    assert error.code == "exponent-limit"
    assert "10,000" in error.message


def test_text_that_was_never_a_file_is_limited_too():
    (error,) = parsed(" " * (MAX_FILE_BYTES + 1)).errors
    assert error.code == "file-too-large"
    assert "32 MB" in error.message


def test_errors_are_limited():
    errors = parsed("let\n" * 3000).errors
    assert (len(errors), errors[-1].code) == (1001, "too-many-errors")
