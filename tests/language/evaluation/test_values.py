import math
from fractions import Fraction

import pytest

from pnk_language.builtins import BUILTINS
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.topology import fattree
from tests.language.support import FIELDS, evaluator, shown


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("1 + 2 * 3 - 4", "3"),
        ("1/3 + 1/6", "1/2"),
        ("0.1 + 0.2 = 0.3", "true"),
        ("8 / 2 / 2", "2"),
        ("(0..9)[6 / 2]", "3"),
        ("-7 % 3", "2"),
        ("7/2 % 1", "1/2"),
        ("1e5000 + 1", "1" + "0" * 4999 + "1"),
        ("[inf + 1, inf - 1, 2 * inf, 1 / inf, min([inf, 1/2])]", "[inf, inf, inf, 0, 1/2]"),
        ("(1e5000 < inf) and inf = inf and inf != 1e5000", "true"),
        ("[1, 2] + [] + (5..6)", "[1, 2, 5, 6]"),
        ("3..2", "[]"),
        ("0..99", "0..99"),
        ("1..3 = [1, 2, 3] and [[1], []] = [1..1, 1..0] and [1, 3] != 1..3", "true"),
        ("2 = [1, 2] and 3 != [1, 2] and 10.1.2.3 = [7, 10.0.0.0/8]", "true"),
        ('"a" = "a" and "a" != "b" and "1" != 1 and "a" = ["b", "a"]', "true"),
        ('"e\u0301" = "\u00e9"', "true"),
        ('["a\\"b"]', '["a\\"b"]'),
        ("(1 < 2 <= 2 !== 3) and not (1 < 2 < 2)", "true"),
        ("[[i, j] for i in 1..3 if i != 2 for j in i..3]", "[[1, 1], [1, 2], [1, 3], [3, 3]]"),
        ("[0, i for i in 1..2, 9]", "[0, 1, 2, 9]"),
        ("[i for i in [[1, 2], [3]] for i in i]", "[1, 2, 3]"),
        ("[len([]), sum([]), sum(1..100), sum([1/2, 1/2]), max([1, 7, 2])]", "[0, 0, 5050, 1, 7]"),
        ("[tcp, udp]", "[0, 1]"),
        ("case { 1 = 2 -> 5, 1 = 1 -> 6, else -> 7 }", "6"),
        ("[sum, max][1]([1, 2])", "2"),
        ("next_hops(graph([[1, 2], [2, 3]]), 1, 3)", "[1]"),
        ('attr(abfattree(4), 3, "subtree")', '"B"'),
        ("[len(switches(n)) for n in [bcube(2, 1), dcell(2, 1), jellyfish(6, 3, 0)]]", "[8, 9, 6]"),
    ],
)
def test_value(expression, text):
    assert shown(expression) == text


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("(x < 3)", "x = 0..2"),
        ("(x <= 3)", "x = 0..3"),
        ("(x < 5/2)", "x = 0..2"),
        ("(3 > x)", "x = 0..2"),
        ("(f > 0)", "f = 1"),
        ("(f >= 1/2)", "f = 1"),
        ("(f < inf)", "f = 0..1"),
        ("(f < -1)", "f = []"),
        ("(x == 3)", "x = 3"),
        ("(x !== 3)", "not x = 3"),
        ("x != [1, 2]", "not x = 1..2"),
        ("f = 0..9", "f = 0..1"),
        ("x = 10.0.0.0/8", "x = 167772160..184549375"),
        ("x = [1, 5..6, [2, 7]]", "x = [1, 2, 5, 6, 7]"),
        ("proto <- udp", "proto <- 1"),
        ("up[1 + 1] <- 1", "up[2] <- 1"),
        (
            "if x = 0 then y <- 1 else if true then y <- 2 else 1 / 0",
            "case { x = 0 -> y <- 1, else -> y <- 2 }",
        ),
        (
            "case { false -> 1 / 0, x = 0 -> skip, i = 1 -> y <- 1 / i for i in [1, 0] }",
            "if x = 0 then skip else y <- 1",
        ),
        ("false and 1 / 0", "drop"),
        ("true or 1 / 0", "skip"),
        ("if false then f <- 7 else skip", "skip"),
        ("x <- 1 +[1/2] x <- 2 +[1/3] drop", "x <- 1 +[1/2] (x <- 2 +[1/3] drop)"),
        ("uniform { x <- i for i in 1..2 }", "choice { x <- i @ 1/2 for i in 1..2 }"),
    ],
)
def test_same_term(written, meant):
    model = evaluator()
    assert model.evaluate_text(written) is model.evaluate_text(meant)


@pytest.mark.parametrize(
    ("expression", "fields"),
    [
        ("x = 1 and false", "x"),
        ("x = 1 or true", "x"),
        ("drop; x <- 1", "x"),
        ("x <- 1 +[0] skip", "x"),
        ("if f = 0..1 then skip else x <- 1", "x f"),
        ("false and x = 1", ""),
        ("var up <- 1, x <- 0 in (up[3] <- 0; x = 1; y <- 1)", "y"),
    ],
)
def test_only_a_constant_condition_hides_a_field(expression, fields):
    model = evaluator()
    used = model.terms.used_fields(model.evaluate_text(expression))
    assert [field.name for field in used] == fields.split()


def test_functions_and_fields_are_values():
    text = FIELDS + "let twice(h, v) = h(h(v)) let add2(v) = twice(succ, v) let succ(n) = n + 1"
    assert shown("twice(add2, 0)", text) == "4"
    assert shown("set(y, 3)", FIELDS + "let set(g, v) = g <- v") == "set(y, 3)"


def test_a_parameter_hides_a_declaration_which_hides_a_built_in():
    assert shown("len(1) + g(5)", "let len(n) = 10 let g(len) = len") == "15"


def test_values_from_python_override_parameters():
    values = {"a": Fraction(4, 2), "b": [True, "s", range(2), math.inf], "net": fattree(4)}
    text = "param a = 0 param b = 0 param net = 1 / 0"
    assert shown("[a, b, len(switches(net))]", text, values=values) == (
        '[2, [true, "s", [0, 1], inf], 20]'
    )


def test_calls_from_python():
    model = evaluator("let half(n) = n / 2")
    assert model.call(model.lookup("half"), [Fraction(1, 2)]) == Fraction(1, 4)
    with pytest.raises(EvaluationError, match="takes 1 argument, not 2"):
        model.call(model.lookup("half"), [1, 2])
    with pytest.raises(TypeError, match="float"):
        model.call(model.lookup("half"), [0.5])


def test_a_program_is_called_by_its_name_or_else_written_out():
    text = FIELDS + "let one = x <- 1"
    assert shown("[one, x <- 2; not y = 3..4 +[1/3] drop]", text) == (
        "[one, (x <- 2; not y = 3..4) +[1/3] drop]"
    )


def test_values_are_spelt_as_the_model_writes_them():
    model = evaluator(
        "field dst, src, mac, n field proto : {tcp, udp}\n"
        "let from(a) = src = a\n"
        "let p = dst = 0.0.0.0/8; mac <- 00:00:00:00:01:ff; from(10.0.0.1); n <- 1"
    )
    numbers = {"dst": 1, "src": 0x0A000001, "mac": 511, "n": 511, "proto": 1}
    spelt = [model.spell(model.lookup(name), number) for name, number in numbers.items()]
    assert spelt == ["0.0.0.1", "10.0.0.1", "00:00:00:00:01:ff", "511", "udp"]


def test_each_built_in_is_documented():
    assert BUILTINS["next_hops"].parameters == ("net", "s", "dst")
    assert all(builtin.doc.endswith(".") for builtin in BUILTINS.values())


@pytest.mark.parametrize(
    "program",
    [
        "case {{ x = {0}1 and proto != udp -> (y <- 2; f <- 1), x = 10.0.0.0/8 -> drop }}",
        "if (x = {0}1; f = 0) then skip else if x != {0}2 then y <- {0}3 else drop",
        "x = {0}1; y <- {0}2 & x = {0}2; y <- {0}3",
    ],
)
def test_a_table_of_literals_is_the_program_that_computed_values_give(program):
    model = evaluator()
    assert model.evaluate_text(program.format("")) is model.evaluate_text(program.format("0 + "))
